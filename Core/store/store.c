/* Opens and closes a store, and reads and writes its header. */
#include "runtime/error.h"
#include "store/directory.h"
#include "volume/missing_value.h"

#include <inttypes.h>
#include <string.h>

/* Like PNG's signature, it reveals a file that was copied as text. */
static const uint8_t MAGIC[8] = {0x89, 'I', 'S', 'V', '\r', '\n', 0x1a, '\n'};

typedef struct header {
  uint8_t magic[8];
  uint64_t version;
  uint64_t file_bytes;
  iso_span directory;
  uint64_t checksum;
} header;

_Static_assert(sizeof(header) == ISO_HEADER_BYTES, "the header has no padding");

static const iso_span HEADER_SPAN = {0, ISO_HEADER_BYTES};

iso_store *iso_store_create(const char *path) {
  iso_store *store = iso_alloc_zeroed(1, sizeof *store + strlen(path) + 1);
  if (store) {
    store->path = memcpy(store + 1, path, strlen(path) + 1);
    store->file = ISO_NO_FILE;
  }
  return store;
}

void iso_store_close(iso_store *store) {
  if (!store)
    return;
  iso_file_close(store->file);
  iso_free(store->places);
  iso_free(store->array_of_plane);
  iso_free(store->times.items);
  iso_free(store->tables.items);
  iso_free(store->fields.items);
  iso_free(store->segments.items);
  iso_free(store->arrays);
  iso_free(store->names);
  iso_free(store->coordinates);
  iso_free(store);
}

void iso_put_header(const iso_store *store, uint8_t bytes[ISO_HEADER_BYTES]) {
  header made = {.version = ISO_STORE_VERSION,
                 .file_bytes = store->directory.offset + store->directory.size,
                 .directory = store->directory};
  memcpy(made.magic, MAGIC, sizeof MAGIC);
  memcpy(bytes, &made, sizeof made);
  iso_chunk_seal(bytes, HEADER_SPAN);
}

iso_status iso_fail_to_read(iso_error *error, iso_status status, const iso_store *store,
                            iso_span span) {
  if (status == ISO_FILE_ERROR)
    return iso_fail_to(error, "read", store->path);
  if (status != ISO_BAD_STORE)
    return iso_fail_plainly(error, status, store->path);
  return iso_fail(error, status, store->path,
                  "is damaged, in the %" PRIu64 " bytes from byte %" PRIu64 " on", span.size,
                  span.offset);
}

static iso_status read_header(iso_store *store, iso_bytes *bytes, iso_error *error) {
  const uint64_t size = (uint64_t)store->info.file_bytes;
  const iso_span span = {0, ISO_MIN(size, ISO_HEADER_BYTES)};
  const iso_status status = iso_read_span(store->file, span, bytes);
  if (status != ISO_OK)
    return iso_fail_to_read(error, status, store, span);
  if (size == 0 || memcmp(bytes->items, MAGIC, ISO_MIN(size, sizeof MAGIC)) != 0)
    return iso_fail(error, ISO_BAD_STORE, store->path, "is %s",
                    size ? "not an IsoSight store" : "empty");
  if (size < ISO_HEADER_BYTES)
    return iso_fail(error, ISO_BAD_STORE, store->path, "is cut short, within its header");
  header read;
  memcpy(&read, bytes->items, sizeof read);
  if (!iso_chunk_is_sealed(bytes->items, HEADER_SPAN))
    return iso_fail_to_read(error, ISO_BAD_STORE, store, span);
  if (read.version < 1 || read.version > ISO_STORE_VERSION)
    return iso_fail(error, ISO_BAD_STORE, store->path,
                    "has format version %" PRIu64 ", and this IsoSight reads only 1 to %d",
                    read.version, ISO_STORE_VERSION);
  if (read.file_bytes != size)
    return iso_fail(error, ISO_BAD_STORE, store->path,
                    "is %s: it has %" PRIu64 " bytes, and should have %" PRIu64,
                    size < read.file_bytes ? "cut short" : "too long", size, read.file_bytes);
  store->info.version = (int32_t)read.version;
  store->directory = read.directory;
  const bool fits = read.directory.offset >= ISO_HEADER_BYTES && read.directory.offset <= size &&
                    read.directory.size == size - read.directory.offset &&
                    read.directory.size >= ISO_CHECKSUM_BYTES;
  return fits ? ISO_OK : iso_fail_to_read(error, ISO_BAD_STORE, store, span);
}

static iso_status read_directory(iso_store *store, iso_bytes *bytes, iso_error *error) {
  iso_status status = iso_read_span(store->file, store->directory, bytes);
  if (status == ISO_OK && !iso_chunk_is_sealed(bytes->items, store->directory))
    status = ISO_BAD_STORE;
  if (status == ISO_OK)
    status = iso_get_directory(
        &(iso_reader){.next = {bytes->items}, .left = {bytes->count - ISO_CHECKSUM_BYTES}}, store);
  return iso_fail_to_read(error, status, store, store->directory);
}

static iso_status open_file(iso_store *store, iso_error *error) {
  iso_file_info about;
  store->file = iso_file_open(store->path, &about);
  if (store->file == ISO_NO_FILE)
    return iso_fail_to(error, "opened", store->path);
  if (about.kind != ISO_REGULAR_FILE)
    return iso_fail(error, ISO_FILE_ERROR, store->path, "is not a regular file");
  store->info.file_bytes = about.bytes;
  return ISO_OK;
}

iso_status iso_store_open(const char *path, iso_error *error, iso_store **store) {
  if (!path || !store)
    return ISO_BAD_ARGUMENT;
  iso_store *made = iso_store_create(path);
  if (!made)
    return iso_fail_plainly(error, ISO_OUT_OF_MEMORY, path);
  iso_bytes bytes = {0};
  iso_status status = open_file(made, error);
  if (status == ISO_OK)
    status = read_header(made, &bytes, error);
  if (status == ISO_OK)
    status = read_directory(made, &bytes, error);
  iso_free(bytes.items);
  if (status == ISO_OK)
    *store = made;
  else
    iso_store_close(made);
  return status;
}

const iso_store_info *iso_store_get_info(const iso_store *store) {
  return &store->info;
}

bool iso_store_range(const iso_store *store, int64_t step, int32_t array, int32_t component,
                     double range[2]) {
  const int32_t field = iso_field_number(store, array, component);
  if (field < 0 || step < 0 || step >= store->info.step_count)
    return false;
  memcpy(range, store->fields.items[step * store->field_count + field].range, 2 * sizeof *range);
  return range[0] <= range[1];
}

bool iso_store_may_hold(const iso_store *store, int64_t step, int32_t array,
                        iso_missing_value missing) {
  if (iso_field_number(store, array, 0) < 0 || store->arrays[array].on_cells)
    return false;
  const iso_missing_match match = iso_match_in_type(missing, store->arrays[array].type);
  for (int32_t component = 0; component < store->arrays[array].components; ++component) {
    double range[2];
    for (int i = 0; i < 2 && iso_store_range(store, step, array, component, range); ++i)
      if (range[0] <= match.values[i] && match.values[i] <= range[1])
        return true;
  }
  return false;
}
