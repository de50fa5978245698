#include "volume/source.h"

/* Flags come from the same source as the field: they are a handle if it is one. */
static iso_array array_of_flags(const iso_volume *volume, iso_flags flags) {
  const void *handle = iso_handle_of(&volume->field) ? flags.bytes : NULL;
  return (iso_array){ISO_UINT8, 1, .data = flags.bytes, .planes = handle};
}

const uint8_t *iso_flags_from(const iso_volume *volume, iso_flags flags, int64_t id, int count,
                              uint8_t *buffer) {
  const iso_array array = array_of_flags(volume, flags);
  return iso_source_of(&array)->read_run(&array, 0, id, count, buffer).first;
}

void iso_request_field(const iso_volume *volume, iso_node brick) {
  const iso_array *field = &volume->field;
  const bool all = volume->component == ISO_MAGNITUDE;
  iso_source_of(field)->request(field, all ? 0 : volume->component, all ? field->components : 1,
                                brick, iso_reads_ridged(volume));
  const iso_array flags[2] = {array_of_flags(volume, volume->missing_samples),
                              array_of_flags(volume, volume->skipped_cells)};
  for (int i = 0; i < 2; ++i)
    iso_request_array(&flags[i], brick);
}
