#include "platform/file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_PREFETCHED = 1 << 17 /* Linux drops the rest of a longer request */ };

static iso_file_info info_of(const struct stat *about) {
  return (iso_file_info){S_ISREG(about->st_mode)   ? ISO_REGULAR_FILE
                         : S_ISDIR(about->st_mode) ? ISO_FOLDER
                                                   : ISO_SPECIAL_FILE,
                         about->st_size};
}

bool iso_path_exists(const char *path) {
  return access(path, F_OK) == 0;
}

bool iso_path_info(const char *path, iso_file_info *info) {
  struct stat about;
  if (stat(path, &about) != 0)
    return false;
  *info = info_of(&about);
  return true;
}

iso_file iso_file_open(const char *path, iso_file_info *info) {
  const iso_file file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  struct stat about;
  if (file < 0 || fstat(file, &about) != 0) {
    const int cause = errno;
    iso_file_close(file);
    errno = cause;
    return ISO_NO_FILE;
  }
  *info = info_of(&about);
#ifdef POSIX_FADV_RANDOM
  (void)posix_fadvise(file, 0, 0, POSIX_FADV_RANDOM);
#endif
  return file;
}

void iso_file_close(iso_file file) {
  if (file != ISO_NO_FILE)
    (void)close(file);
}

int64_t iso_file_read(iso_file file, uint64_t offset, uint64_t size, void *bytes) {
  uint64_t done = 0;
  while (done < size) {
    const ssize_t got = pread(file, (char *)bytes + done, size - done, (off_t)(offset + done));
    if (got == 0)
      break;
    if (got > 0)
      done += (uint64_t)got;
    else if (errno != EINTR)
      return -1;
  }
  return (int64_t)done;
}

void iso_file_prefetch(iso_file file, uint64_t offset, uint64_t size) {
#ifdef POSIX_FADV_WILLNEED
  for (uint64_t done = 0; done < size; done += MOST_PREFETCHED) {
    const uint64_t length = size - done < MOST_PREFETCHED ? size - done : MOST_PREFETCHED;
    (void)posix_fadvise(file, (off_t)(offset + done), (off_t)length, POSIX_FADV_WILLNEED);
  }
#else
  (void)file, (void)offset, (void)size;
#endif
}
