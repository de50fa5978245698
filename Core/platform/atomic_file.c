#include "platform/atomic_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
  NAME_TRIES = 100,
  MOST_LINKS = 40,
  WRITTEN_TOGETHER = 8 << 20,
  ANYONE = 0666 /* less the umask */
};

static void folder_of(const char *path, char folder[PATH_MAX]) {
  const char *slash = strrchr(path, '/');
  (void)snprintf(folder, PATH_MAX, "%.*s.", slash ? (int)(slash - path + 1) : 0, path);
}

static bool create(iso_atomic_file *file, const char *path, int flags) {
  file->file = open(path, flags | O_WRONLY | O_CLOEXEC, ANYONE);
  file->is_open = file->file >= 0;
  return file->is_open;
}

/* Gives the open file a name beside the target, or creates a file there. */
static bool take_temporary_name(iso_atomic_file *file) {
  static atomic_uint serial;
  char folder[PATH_MAX];
  char self[32];
  folder_of(file->target, folder);
  (void)snprintf(self, sizeof self, "/proc/self/fd/%d", file->file);
  for (int tries = 0; tries < NAME_TRIES; ++tries) {
    (void)snprintf(file->temporary, sizeof file->temporary, "%s/isosight-%d-%u.partial", folder,
                   (int)getpid(), serial++);
    if (file->is_open ? linkat(AT_FDCWD, self, AT_FDCWD, file->temporary, AT_SYMLINK_FOLLOW) == 0
                      : create(file, file->temporary, O_CREAT | O_EXCL))
      return true;
    if (errno != EEXIST)
      break;
  }
  file->temporary[0] = 0;
  return false;
}

/* Follows symbolic links, also to a file that does not exist yet. */
static bool find_target(const char *path, char target[PATH_MAX]) {
  if (realpath(path, target))
    return true;
  if (errno != ENOENT)
    return false;
  (void)snprintf(target, PATH_MAX, "%s", path);
  for (int links = 0; links < MOST_LINKS; ++links) {
    char next[PATH_MAX];
    const ssize_t length = readlink(target, next, sizeof next);
    if (length <= 0)
      return true;
    const char *slash = strrchr(target, '/');
    const ssize_t folder = slash && next[0] != '/' ? slash - target + 1 : 0;
    if (folder + length >= PATH_MAX) {
      errno = ENAMETOOLONG;
      return false;
    }
    memcpy(target + folder, next, (size_t)length);
    target[folder + length] = 0;
  }
  errno = ELOOP;
  return false;
}

bool iso_atomic_file_open(iso_atomic_file *file, const char *path) {
  if (!find_target(path, file->target))
    return false;
  struct stat earlier;
  const bool replaces = stat(file->target, &earlier) == 0;
  if (replaces && access(file->target, W_OK) != 0)
    return false;
#ifdef O_TMPFILE
  /* With no name, not even a killed process leaves it behind. Naming it later needs /proc. */
  char folder[PATH_MAX];
  folder_of(file->target, folder);
  if (access("/proc/self/fd", X_OK) == 0)
    (void)create(file, folder, O_TMPFILE);
#endif
  if (!file->is_open && !take_temporary_name(file))
    return false;
  if (replaces)
    (void)fchmod(file->file, earlier.st_mode & ANYONE);
  return true;
}

bool iso_atomic_file_write(iso_atomic_file *file, uint64_t offset, uint64_t size,
                           const void *bytes) {
  for (uint64_t done = 0; done < size;) {
    const ssize_t put =
        pwrite(file->file, (const char *)bytes + done, size - done, (off_t)(offset + done));
    if (put >= 0)
      done += (uint64_t)put;
    else if (errno != EINTR)
      return false;
  }
#ifdef SYNC_FILE_RANGE_WRITE
  /* The disk then works while the caller does, and not only at the commit. */
  const uint64_t block = file->written / WRITTEN_TOGETHER;
  if ((offset + size) / WRITTEN_TOGETHER > block)
    (void)sync_file_range(file->file, (off_t)(block * WRITTEN_TOGETHER), WRITTEN_TOGETHER,
                          SYNC_FILE_RANGE_WRITE);
#endif
  if (offset + size > file->written)
    file->written = offset + size;
  return true;
}

/* Until then, a crash could undo the renaming. Not every folder can be opened or synced, and the
 * file is whole in any case. */
static void sync_folder_of(const char *path) {
  char name[PATH_MAX];
  folder_of(path, name);
  const iso_file folder = open(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder >= 0)
    (void)fsync(folder);
  iso_file_close(folder);
}

bool iso_atomic_file_commit(iso_atomic_file *file) {
  if (fsync(file->file) != 0 || (!file->temporary[0] && !take_temporary_name(file)) ||
      rename(file->temporary, file->target) != 0)
    return false;
  file->temporary[0] = 0;
  sync_folder_of(file->target);
  return true;
}

void iso_atomic_file_close(iso_atomic_file *file) {
  if (file->is_open)
    iso_file_close(file->file);
  if (file->temporary[0])
    (void)unlink(file->temporary);
}
