#include "support/stores.h"
#include "target.h"

void sow_seeds(void) {
  const iso_volume volumes[2] = {sampled(ball, 5, 4, 3),
                                 random_integers(ISO_UINT8, 0, 1, 34, 2, 2)};
  const char *paths[3] = {ISOSIGHT_TEST_DATA "/version_2.isv", stored_series(volumes, 1),
                          stored_series(volumes + 1, 1)};
  for (size_t i = 0; i < COUNT_OF(paths); ++i) {
    const file_bytes file = read_file(paths[i]);
    sow(file.at, file.size);
  }
}
