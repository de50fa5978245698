/* From a layout to planes and fields. */
#include "runtime/error.h"
#include "store/directory.h"
#include "store/time_octree.h"

#include <string.h>

static const char *fault_of(const iso_store_layout *layout, int32_t number) {
  const iso_store_array *array = &layout->arrays[number];
  if (!array->name || !*array->name || strlen(array->name) > ISO_STORE_MAX_NAME)
    return "an array's name is empty, or longer than 1024 bytes";
  if (iso_type_size(array->type) == 0 || array->components < 1)
    return "an array has no type or no component";
  if (array->flag_mask && (number == 0 || array->type != ISO_UINT8 || array->components != 1))
    return "flags must be single bytes, and come after an array of values";
  for (const iso_store_array *other = layout->arrays; other < array; ++other)
    if (other->on_cells == array->on_cells &&
        (strcmp(other->name, array->name) == 0 || (other->flag_mask && array->flag_mask)))
      return "two arrays have the same name, or are both flags";
  return NULL;
}

static const char *fault_of_arrays(const iso_store_layout *layout) {
  int64_t components = 0;
  for (int32_t i = 0; i < layout->array_count; ++i) {
    components += layout->arrays[i].components;
    if (components > ISO_STORE_MAX_COMPONENTS)
      return "the arrays have more than 1024 components in all";
    if (fault_of(layout, i))
      return fault_of(layout, i);
  }
  return components > 0 ? NULL : "there is no numeric array";
}

static void place_arrays(iso_store *store) {
  store->flags[0] = store->flags[1] = -1;
  for (int32_t i = 0; i < store->info.layout.array_count; ++i) {
    const iso_store_array *array = &store->arrays[i];
    iso_array_place *place = &store->places[i];
    place->first_plane = store->plane_count;
    place->own_plane =
        place->first_plane + (array->on_cells && !array->flag_mask ? array->components : 0);
    while (store->plane_count < place->own_plane + array->components)
      store->array_of_plane[store->plane_count++] = i;
    place->first_field = store->field_count;
    place->field_count = array->flag_mask ? 0 : array->components + (array->components > 1);
    store->field_count += place->field_count;
    if (array->flag_mask)
      store->flags[array->on_cells] = i;
  }
}

iso_status iso_store_lay_out(iso_store *store, const iso_store_layout *layout, iso_error *error) {
  iso_volume grid = layout->grid;
  grid.field = (iso_array){ISO_UINT8, 1, .data = store};
  grid.component = grid.shared_faces = 0;
  grid.missing_samples = grid.skipped_cells = (iso_flags){0};
  grid.missing_value = (iso_missing_value){0};
  const iso_status status = grid.curvilinear ? ISO_BAD_ARGUMENT : iso_volume_check(&grid);
  if (status != ISO_OK)
    return iso_fail_plainly(error, status, store->path);
  store->tiling = iso_tiling_of(grid.samples);
  if (store->info.version >= 2)
    iso_tiling_add_ridged(&store->tiling);
  const char *read_error = store->tiling.finest_count > ISO_STORE_MAX_META_CELLS
                               ? "a step has more than 2^26 meta-cells of 32^3 samples"
                               : fault_of_arrays(layout);
  if (read_error)
    return iso_fail(error, ISO_BAD_INPUT, store->path, "is given up: %s", read_error);

  const size_t count = (size_t)layout->array_count;
  store->arrays = iso_alloc(count, sizeof *store->arrays);
  store->places = iso_alloc(count, sizeof *store->places);
  store->array_of_plane = iso_alloc(2 * (size_t)ISO_STORE_MAX_COMPONENTS, sizeof(int32_t));
  if (!store->arrays || !store->places || !store->array_of_plane)
    return iso_fail_plainly(error, ISO_OUT_OF_MEMORY, store->path);
  memcpy(store->arrays, layout->arrays, count * sizeof *store->arrays);
  store->info.layout = (iso_store_layout){grid, store->arrays, layout->array_count, layout->timed};
  store->info.level_count = store->tiling.level_count;
  store->info.meta_cell_count = store->tiling.finest_count;
  store->segment_steps = ISO_MAX(
      1, ISO_MIN(ISO_SEGMENT_INTERVALS / store->tiling.finest_count, ISO_SEGMENT_MAX_STEPS));
  place_arrays(store);
  return ISO_OK;
}

int32_t iso_field_number(const iso_store *store, int32_t array, int32_t component) {
  if (array < 0 || array >= store->info.layout.array_count || store->arrays[array].flag_mask ||
      component < ISO_MAGNITUDE || component >= store->arrays[array].components)
    return -1;
  return store->places[array].first_field +
         (store->arrays[array].components > 1 ? component - ISO_MAGNITUDE : 0);
}
