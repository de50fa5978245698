/* Stores in a folder that lasts until the end of the test. */
#ifndef ISO_TEST_STORES_H
#define ISO_TEST_STORES_H

#include "isosight/store_writer.h"
#include "viewers.h"

const char *temporary_path(const char *name);

typedef struct file_bytes {
  uint8_t *at;
  size_t size;
} file_bytes;

file_bytes read_file(const char *path);
void write_file(const char *path, const void *bytes, size_t size);

/* The arrays are a volume's field, then the others, and then its flags. Step i is at time i / 2. */
iso_status write_series(const char *path, const iso_volume *steps, int step_count,
                        const iso_array *others, int other_count, iso_error *error);
const char *stored_series(const iso_volume *steps, int step_count);

iso_store *opened(const char *path);
iso_cursor *cursor_in(const iso_store *store);
iso_cursor *cursor_of(const iso_volume *volume);
iso_part stored_part(iso_cursor *cursor, int32_t component);

/* An engine on the stored part, beside the whole mesh of the volume in memory. */
viewer stored_viewer(iso_part part, const iso_volume *volume, const double *isovalues,
                     size_t count);

/* Makes the checksum at the end of those bytes right again. */
void reseal(file_bytes file, size_t offset, size_t size);

#endif
