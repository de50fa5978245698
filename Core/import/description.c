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
