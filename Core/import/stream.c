#include "import/stream.h"

#include "import/text.h"
#include "platform/file.h"
#include "volume/array.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BEST_DEFLATION = 1032, ZLIB_OR_GZIP = 15 + 32 };

static const char *present_file(const iso_sample_stream *stream) {
  return stream->description->files.items[stream->file_number];
}

static iso_status mark_cut_short(iso_error *error, iso_status status) {
  if (error)
    error->cut_short = true;
  return status;
}

iso_status iso_check_data_file(const iso_description *description, const char *path,
                               int64_t bytes) {
  iso_file_info about;
  if (!iso_path_info(path, &about))
    return iso_fail_to(description->error, "opened", path);
  if (about.kind == ISO_FOLDER)
    return iso_fail(description->error, ISO_BAD_INPUT, path, "is a folder");
  const int64_t decoded = ISO_MAX(description->skipped_decoded, 0) + bytes;
  const int64_t least = description->skipped_bytes +
                        (description->encoding == ISO_PLAIN ? decoded
                         : description->encoding == ISO_DEFLATED
                             ? decoded / BEST_DEFLATION
                             : bytes / (int64_t)iso_type_size(description->info.array.type));
  if (about.kind != ISO_REGULAR_FILE || about.bytes >= least)
    return ISO_OK;
  return mark_cut_short(
      description->error,
      iso_fail(description->error, ISO_BAD_INPUT, path,
               "is too short: it has %" PRId64 " bytes, and its samples need %s%" PRId64,
               about.bytes, description->encoding == ISO_PLAIN ? "" : "at least ", least));
}

static iso_status ended(const iso_sample_stream *stream) {
  iso_error *error = stream->description->error;
  return ferror(stream->file)
             ? iso_fail_to(error, "read", present_file(stream))
             : mark_cut_short(error, iso_fail(error, ISO_BAD_INPUT, present_file(stream),
                                              "is too short: it ends before its samples do"));
}

/* One step. A gzip file may be several, one after another. */
static iso_status inflate_some(iso_sample_stream *stream, bool *at_end) {
  z_stream *inflater = &stream->inflater;
  if (inflater->avail_in == 0) {
    inflater->next_in = stream->packed;
    inflater->avail_in = (uInt)fread(stream->packed, 1, sizeof stream->packed, stream->file);
  }
  const int result = inflate(inflater, Z_NO_FLUSH);
  *at_end = result == Z_STREAM_END;
  if (result == Z_OK || (*at_end && inflateReset(inflater) == Z_OK))
    return ISO_OK;
  return result == Z_MEM_ERROR   ? ISO_OUT_OF_MEMORY
         : result == Z_BUF_ERROR ? ended(stream)
                                 : iso_fail(stream->description->error, ISO_BAD_INPUT,
                                            present_file(stream), "has damaged compressed data");
}

static iso_status read_bytes(iso_sample_stream *stream, uint8_t *bytes, size_t size) {
  if (!stream->inflating)
    return fread(bytes, 1, size, stream->file) == size ? ISO_OK : ended(stream);
  iso_status status = ISO_OK;
  for (bool at_end = false; status == ISO_OK && size > 0;) {
    const uInt asked = stream->inflater.avail_out = (uInt)ISO_MIN(size, 1U << 30);
    stream->inflater.next_out = bytes;
    status = inflate_some(stream, &at_end);
    bytes += asked - stream->inflater.avail_out;
    size -= asked - stream->inflater.avail_out;
  }
  return status;
}

/* The checksum comes last, and only it shows most damage. Adds to the count what it passes over. */
static iso_status inflate_to_members_end(iso_sample_stream *stream, int64_t *count) {
  iso_status status = ISO_OK;
  for (bool at_end = false; status == ISO_OK && !at_end;) {
    uint8_t buffer[1 << 14];
    stream->inflater.next_out = buffer;
    stream->inflater.avail_out = sizeof buffer;
    status = inflate_some(stream, &at_end);
    *count += (int64_t)(sizeof buffer - stream->inflater.avail_out);
  }
  stream->inflater.next_out = NULL;
  return status;
}

static bool parse_value(const char *word, iso_type type, void *to) {
  double number = 0;
  if (iso_parse_numbers(word, &number, 1) != 1)
    return false;
  const int bits = 8 * (int)iso_type_size(type) - (type % 2 == 0);
  if (!iso_type_is_real(type) &&
      !iso_are_whole(&number, 1, type % 2 ? 0 : -ldexp(1, bits), ldexp(1, bits) - 1))
    return false;
  if (type != ISO_INT64 && type != ISO_UINT64) {
    iso_fill_values(type, number, 1, to);
    return true;
  }
  /* A double does not hold them all. */
  char *end = NULL;
  errno = 0;
  const uint64_t whole =
      type == ISO_INT64 ? (uint64_t)strtoll(word, &end, 10) : strtoull(word, &end, 10);
  memcpy(to, &whole, sizeof whole);
  return !*end && errno == 0;
}

static iso_status read_words(iso_sample_stream *stream, uint8_t *bytes, size_t size) {
  const iso_type type = stream->description->info.array.type;
  for (size_t done = 0; done < size; done += iso_type_size(type)) {
    char word[80];
    size_t length = 0;
    for (int c; length + 1 < sizeof word && (c = getc(stream->file)) != EOF;)
      if (c > ' ' && c != ',')
        word[length++] = (char)c;
      else if (length > 0)
        break;
    word[length] = 0;
    if (length == 0)
      return ended(stream);
    if (!parse_value(word, type, bytes + done))
      return iso_fail(stream->description->error, ISO_BAD_INPUT, present_file(stream),
                      "has \"%s\" where a sample of its type should be", word);
  }
  return ISO_OK;
}

static iso_status skip(iso_sample_stream *stream, int64_t bytes) {
  if (bytes == 0 || (!stream->inflating && fseeko(stream->file, bytes, SEEK_CUR) == 0))
    return ISO_OK;
  iso_status status = ISO_OK;
  uint8_t buffer[1 << 14];
  for (; status == ISO_OK && bytes > 0; bytes -= (int64_t)sizeof buffer)
    status = read_bytes(stream, buffer, ISO_MIN((size_t)bytes, sizeof buffer));
  return status;
}

void iso_stream_close(iso_sample_stream *stream) {
  if (stream->inflating)
    (void)inflateEnd(&stream->inflater);
  if (stream->file)
    (void)fclose(stream->file);
  stream->inflating = false;
  stream->file = NULL;
}

/* Goes to where the file's encoded bytes begin. */
static iso_status open_encoded(iso_sample_stream *stream) {
  const iso_description *description = stream->description;
  iso_stream_close(stream);
  stream->file = fopen(present_file(stream), "rbe");
  if (!stream->file)
    return iso_fail_to(description->error, "opened", present_file(stream));
  const iso_status status = skip(stream, description->skipped_bytes);
  if (status != ISO_OK)
    return status;
  for (int64_t lines = description->skipped_lines; lines > 0;) {
    const int c = getc(stream->file);
    if (c == EOF)
      return ended(stream);
    lines -= c == '\n';
  }
  if (description->encoding != ISO_DEFLATED)
    return ISO_OK;
  stream->inflater = (z_stream){0};
  stream->inflating = inflateInit2(&stream->inflater, ZLIB_OR_GZIP) == Z_OK;
  return stream->inflating ? ISO_OK : ISO_OUT_OF_MEMORY;
}

static bool has_input(iso_sample_stream *stream) {
  return stream->inflater.avail_in > 0 || ungetc(getc(stream->file), stream->file) != EOF;
}

/* Only unpacking all of a compressed file tells how much comes before its last bytes. */
static iso_status skip_to_last_bytes(iso_sample_stream *stream) {
  if (!stream->inflating)
    return fseeko(stream->file, -stream->bytes_in_file, SEEK_END) == 0 ? ISO_OK : ended(stream);
  int64_t size = 0;
  iso_status status = ISO_OK;
  while (status == ISO_OK && has_input(stream))
    status = inflate_to_members_end(stream, &size);
  if (status == ISO_OK)
    status = size < stream->bytes_in_file ? ended(stream) : open_encoded(stream);
  return status == ISO_OK ? skip(stream, size - stream->bytes_in_file) : status;
}

static iso_status open_samples(iso_sample_stream *stream, size_t file_number) {
  const int64_t skipped = stream->description->skipped_decoded;
  stream->file_number = file_number;
  stream->position = 0;
  const iso_status status = open_encoded(stream);
  return status != ISO_OK              ? status
         : skipped == ISO_AT_FILES_END ? skip_to_last_bytes(stream)
                                       : skip(stream, skipped);
}

static iso_status move_to(iso_sample_stream *stream, size_t file_number, int64_t position) {
  iso_status status = ISO_OK;
  if (!stream->file || stream->file_number != file_number || stream->position > position)
    status = open_samples(stream, file_number);
  int64_t distance = position - stream->position;
  stream->position = position;
  if (stream->description->encoding != ISO_TEXT)
    return status == ISO_OK ? skip(stream, distance) : status;
  const size_t width = iso_type_size(stream->description->info.array.type);
  for (uint8_t value[sizeof(double)]; status == ISO_OK && distance > 0; distance -= (int64_t)width)
    status = read_words(stream, value, width);
  return status;
}

iso_status iso_stream_read(iso_sample_stream *stream, int64_t offset, size_t size, void *bytes) {
  const int64_t share = stream->bytes_in_file;
  const bool is_text = stream->description->encoding == ISO_TEXT;
  iso_status status = ISO_OK;
  for (uint8_t *next = bytes; status == ISO_OK && size > 0;) {
    const size_t some = ISO_MIN(size, (size_t)(share - offset % share));
    status = move_to(stream, (size_t)(offset / share), offset % share);
    if (status == ISO_OK)
      status = (is_text ? read_words : read_bytes)(stream, next, some);
    next += some;
    size -= some;
    offset += (int64_t)some;
    stream->position += (int64_t)some;
    if (status == ISO_OK && stream->position == share && stream->inflating &&
        stream->inflater.total_in > 0)
      status = inflate_to_members_end(stream, &(int64_t){0});
  }
  if (status != ISO_OK)
    iso_stream_close(stream);
  return status;
}
