#include "store/output.h"

#include "runtime/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NAME_TRIES = 100, WRITTEN_TOGETHER = 8 << 20, ANYONE = 0666 /* less the umask */ };

static void folder_of(const char *path, char folder[PATH_MAX]) {
  const char *slash = strrchr(path, '/');
  (void)snprintf(folder, PATH_MAX, "%.*s.", slash ? (int)(slash - path + 1) : 0, path);
}

/* Gives the open file a name beside the target, or creates one there. */
static bool take_temporary_name(iso_output *output) {
  static atomic_uint serial;
  char folder[PATH_MAX];
  char self[32];
  folder_of(output->target, folder);
  (void)snprintf(self, sizeof self, "/proc/self/fd/%d", output->file);
  for (int tries = 0; tries < NAME_TRIES; ++tries) {
    (void)snprintf(output->temporary, sizeof output->temporary, "%s/isosight-%d-%u.partial", folder,
                   (int)getpid(), serial++);
    if (output->file >= 0
            ? linkat(AT_FDCWD, self, AT_FDCWD, output->temporary, AT_SYMLINK_FOLLOW) == 0
            : (output->file =
                   open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, ANYONE)) >= 0)
      return true;
    if (errno != EEXIST)
      break;
  }
  output->temporary[0] = 0;
  return false;
}

iso_status iso_output_open(iso_output *output) {
  if (!realpath(output->path, output->target)) {
    if (errno != ENOENT)
      return iso_fail_to(output->error, "written", output->path);
    (void)snprintf(output->target, sizeof output->target, "%s", output->path);
  }
  struct stat earlier;
  const bool replaces = stat(output->target, &earlier) == 0;
  if (replaces && !S_ISREG(earlier.st_mode))
    return iso_fail(output->error, ISO_FILE_ERROR, output->path, "is not a regular file");
  if (replaces && access(output->target, W_OK) != 0)
    return iso_fail_to(output->error, "written", output->path);
#ifdef O_TMPFILE
  /* With no name, not even a killed process leaves it behind. Naming it later needs /proc. */
  char folder[PATH_MAX];
  folder_of(output->target, folder);
  if (access("/proc/self/fd", X_OK) == 0)
    output->file = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, ANYONE);
#endif
  if (output->file < 0 && !take_temporary_name(output))
    return iso_fail_to(output->error, "written", output->path);
  if (replaces)
    (void)fchmod(output->file, earlier.st_mode & ANYONE);
  return ISO_OK;
}

void iso_output_close(iso_output *output) {
  if (output->file >= 0)
    (void)close(output->file);
  if (output->temporary[0])
    (void)unlink(output->temporary);
}

iso_status iso_output_write(iso_output *output, const void *bytes, iso_span span) {
  for (uint64_t done = 0; done < span.size;) {
    const ssize_t put = pwrite(output->file, (const char *)bytes + done, span.size - done,
                               (off_t)(span.offset + done));
    if (put < 0 && errno != EINTR)
      return iso_fail_to(output->error, "written", output->path);
    done += (uint64_t)ISO_MAX(put, 0);
  }
  const uint64_t before = output->size;
  output->size = ISO_MAX(output->size, span.offset + span.size);
#ifdef SYNC_FILE_RANGE_WRITE
  /* The disk then works while we pack, and not only when we wait for it at the end. */
  if (output->size / WRITTEN_TOGETHER > before / WRITTEN_TOGETHER)
    (void)sync_file_range(output->file, (off_t)(before / WRITTEN_TOGETHER * WRITTEN_TOGETHER),
                          WRITTEN_TOGETHER, SYNC_FILE_RANGE_WRITE);
#endif
  return ISO_OK;
}

iso_status iso_output_chunk(iso_output *output, const iso_bytes *chunk, iso_span *span) {
  *span = (iso_span){output->size, chunk->count};
  iso_chunk_seal(chunk->items, *span);
  return iso_output_write(output, chunk->items, *span);
}

iso_status iso_output_publish(iso_output *output) {
  if (fsync(output->file) != 0 || (!output->temporary[0] && !take_temporary_name(output)) ||
      rename(output->temporary, output->target) != 0)
    return iso_fail_to(output->error, "written", output->path);
  output->temporary[0] = 0;
  return ISO_OK;
}
