#include "import/tiff/file.h"

#include <tiffio.h>

enum { MOST_DIRECTORIES = 1 << 24, ENTRIES_AT_ONCE = 64, LARGEST_ENTRY = 20 };

bool iso_tiff_are_alike(const iso_tiff_shape *a, const iso_tiff_shape *b) {
  return a->width == b->width && a->height == b->height && a->depth == b->depth &&
         a->samples == b->samples && a->bits == b->bits && a->format == b->format;
}

bool iso_tiff_holds(const iso_tiff_file *file, uint64_t offset, uint64_t size) {
  return offset <= file->bytes && size <= file->bytes - offset;
}

iso_status iso_tiff_cut_short(const iso_tiff_file *file, const char *part, iso_error *error) {
  (void)iso_fail(error, ISO_BAD_INPUT, file->path, "is cut short: it ends before %s does", part);
  if (error)
    error->cut_short = true;
  return ISO_BAD_INPUT;
}

static iso_status read_part(const iso_tiff_file *file, const char *part, uint64_t offset,
                            uint64_t size, void *bytes, iso_error *error) {
  const int64_t got =
      iso_tiff_holds(file, offset, size) ? iso_file_read(file->handle, offset, size, bytes) : 0;
  if (got < 0)
    return iso_fail_to(error, "read", file->path);
  return (uint64_t)got == size ? ISO_OK : iso_tiff_cut_short(file, part, error);
}

iso_status iso_tiff_read(const iso_tiff_file *file, uint64_t offset, uint64_t size, void *bytes,
                         iso_error *error) {
  return read_part(file, "a page", offset, size, bytes, error);
}

static uint64_t number_at(const iso_tiff_file *file, const uint8_t *bytes, size_t size) {
  uint64_t number = 0;
  for (size_t i = 0; i < size; ++i)
    number = number << 8 | bytes[file->big_endian ? i : size - 1 - i];
  return number;
}

static size_t offset_size(const iso_tiff_file *file) {
  return file->is_big ? 8 : 4;
}

static iso_status read_number(const iso_tiff_file *file, uint64_t offset, size_t size,
                              uint64_t *number, iso_error *error) {
  uint8_t bytes[8] = {0};
  const iso_status status = read_part(file, "its list of pages", offset, size, bytes, error);
  *number = number_at(file, bytes, size);
  return status;
}

/* libtiff only warns of a tag whose value is beyond the end. That is enough for private tags. */
static iso_status check_entry(const iso_tiff_file *file, const uint8_t *entry,
                              iso_tiff_directory *directory, iso_error *error) {
  const size_t word = offset_size(file);
  const uint64_t tag = number_at(file, entry, 2);
  const uint64_t count = number_at(file, entry + 4, word);
  const uint64_t size = ISO_MIN(count, (uint64_t)1 << 56) *
                        (uint64_t)TIFFDataWidth((TIFFDataType)number_at(file, entry + 2, 2));
  if (tag == TIFFTAG_STRIPOFFSETS || tag == TIFFTAG_STRIPBYTECOUNTS || tag == TIFFTAG_TILEOFFSETS ||
      tag == TIFFTAG_TILEBYTECOUNTS)
    directory->listed_blocks = ISO_MIN(directory->listed_blocks, count);
  return tag >= 32768 || size <= word ||
                 iso_tiff_holds(file, number_at(file, entry + 4 + word, word), size)
             ? ISO_OK
             : iso_tiff_cut_short(file, "a page's tag", error);
}

/* Moves the offset on to the next directory, and adds this one's size to the bytes. */
static iso_status add_directory(iso_tiff_file *file, uint64_t *offset, uint64_t *bytes,
                                iso_error *error) {
  iso_tiff_directory directory = {*offset, .listed_blocks = UINT64_MAX};
  const size_t entry_size = 4 + 2 * offset_size(file);
  const size_t count_size = file->is_big ? 8 : 2;
  uint64_t left = 0;
  iso_status status = read_number(file, *offset, count_size, &left, error);
  uint64_t at = *offset + count_size;
  while (status == ISO_OK && left > 0) {
    uint8_t entries[ENTRIES_AT_ONCE * LARGEST_ENTRY] = {0};
    const size_t count = ISO_MIN(left, ENTRIES_AT_ONCE);
    status = read_part(file, "its list of pages", at, count * entry_size, entries, error);
    for (size_t i = 0; status == ISO_OK && i < count; ++i)
      status = check_entry(file, entries + i * entry_size, &directory, error);
    at += count * entry_size;
    left -= count;
  }
  if (status == ISO_OK)
    status = read_number(file, at, offset_size(file), offset, error);
  *bytes += at - directory.offset;
  return status != ISO_OK || ISO_APPEND(file->directories, directory) ? status : ISO_OUT_OF_MEMORY;
}

static iso_status list_directories(iso_tiff_file *file, iso_error *error) {
  uint64_t offset = 0;
  uint64_t bytes = 0;
  iso_status status = read_number(file, offset_size(file), offset_size(file), &offset, error);
  if (status == ISO_OK && offset == 0)
    return iso_fail(error, ISO_BAD_INPUT, file->path, "has no pages");
  while (status == ISO_OK && offset != 0) {
    /* In a loop, some directory is the same as the one halfway to it. */
    const size_t count = file->directories.count;
    if (bytes > file->bytes || (count > 0 && file->directories.items[count / 2].offset == offset))
      return iso_fail(error, ISO_BAD_INPUT, file->path,
                      "is damaged: its list of pages runs in a loop");
    if (count == MOST_DIRECTORIES)
      return iso_fail(error, ISO_BAD_INPUT, file->path, "has more than 2^24 pages");
    status = add_directory(file, &offset, &bytes, error);
  }
  return status;
}

iso_status iso_tiff_open(iso_tiff_file *file, const char *path, iso_error *error) {
  iso_file_info about = {0};
  *file = (iso_tiff_file){path, .handle = iso_file_open(path, &about)};
  uint8_t start[4] = {0};
  if (file->handle == ISO_NO_FILE)
    return iso_fail_to(error, "opened", path);
  const int64_t got = iso_file_read(file->handle, 0, sizeof start, start);
  if (got < 0)
    return iso_fail_to(error, "read", path);
  file->bytes = (uint64_t)about.bytes;
  file->big_endian = start[0] == 'M';
  const uint64_t version = number_at(file, start + 2, 2);
  file->is_big = version == TIFF_VERSION_BIG;
  if (got < 4 || start[0] != start[1] || (start[0] != 'I' && start[0] != 'M') ||
      (version != TIFF_VERSION_CLASSIC && !file->is_big))
    return iso_fail(error, ISO_BAD_INPUT, path,
                    "cannot be read: it does not begin as a TIFF file does");
  return list_directories(file, error);
}

void iso_tiff_close(iso_tiff_file *file) {
  iso_file_close(file->handle);
  iso_free(file->directories.items);
}
