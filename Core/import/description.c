#include "import/description.h"

#include <math.h>
#include <string.h>

void iso_set_axis(iso_volume *grid, int axis, const double step[3]) {
  const double length = hypot(step[0], hypot(step[1], step[2]));
  for (int row = 0; length > 0 && row < 3; ++row)
    grid->direction[3 * row + axis] = step[row] / length;
  if (length > 0)
    grid->spacing[axis] = length;
}

double iso_step_bytes(const iso_import_info *info) {
  return (double)info->grid.samples[0] * (double)info->grid.samples[1] *
         (double)info->grid.samples[2] * info->array.components *
         (double)iso_type_size(info->array.type);
}

iso_status iso_add_file(iso_description *description, const char *path) {
  char *copy = iso_alloc(strlen(path) + 1, 1);
  if (copy && ISO_APPEND(description->files, memcpy(copy, path, strlen(path) + 1)))
    return ISO_OK;
  iso_free(copy);
  return ISO_OUT_OF_MEMORY;
}

void iso_swap_bytes(void *values, size_t count, size_t width) {
  for (size_t i = 0; width == 2 && i < count; ++i)
    ((uint16_t *)values)[i] = __builtin_bswap16(((uint16_t *)values)[i]);
  for (size_t i = 0; width == 4 && i < count; ++i)
    ((uint32_t *)values)[i] = __builtin_bswap32(((uint32_t *)values)[i]);
  for (size_t i = 0; width == 8 && i < count; ++i)
    ((uint64_t *)values)[i] = __builtin_bswap64(((uint64_t *)values)[i]);
}
