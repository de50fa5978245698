#include "store/output.h"

#include "runtime/error.h"

static iso_status status_of(const iso_output *output, bool done) {
  return done ? ISO_OK : iso_fail_to(output->error, "written", output->path);
}

iso_status iso_output_open(iso_output *output) {
  iso_file_info earlier;
  if (iso_path_info(output->path, &earlier) && earlier.kind != ISO_REGULAR_FILE)
    return iso_fail(output->error, ISO_FILE_ERROR, output->path, "is not a regular file");
  return status_of(output, iso_atomic_file_open(&output->file, output->path));
}

void iso_output_close(iso_output *output) {
  iso_atomic_file_close(&output->file);
}

iso_status iso_output_write(iso_output *output, const void *bytes, iso_span span) {
  output->size = ISO_MAX(output->size, span.offset + span.size);
  return status_of(output, iso_atomic_file_write(&output->file, span.offset, span.size, bytes));
}

iso_status iso_output_chunk(iso_output *output, const iso_bytes *chunk, iso_span *span) {
  *span = (iso_span){output->size, chunk->count};
  iso_chunk_seal(chunk->items, *span);
  return iso_output_write(output, chunk->items, *span);
}

iso_status iso_output_publish(iso_output *output) {
  return status_of(output, iso_atomic_file_commit(&output->file));
}
