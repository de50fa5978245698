/* A new file that takes its name only once it is whole and on the disk. Until then an earlier file
 * of that name stays as it is. A function that fails leaves the cause in errno. */
#ifndef ISO_PLATFORM_ATOMIC_FILE_H
#define ISO_PLATFORM_ATOMIC_FILE_H

#include "platform/file.h"

#include <limits.h>

/* All zeros is one that is not open. */
typedef struct iso_atomic_file {
  bool is_open;
  iso_file file;
  uint64_t written;              /* the end of what is written */
  char target[PATH_MAX];         /* the path, past any link */
  char temporary[PATH_MAX + 64]; /* empty while the file has no name */
} iso_atomic_file;

/* The path must name a regular file, whose permissions carry over, or nothing yet. */
bool iso_atomic_file_open(iso_atomic_file *file, const char *path);
bool iso_atomic_file_write(iso_atomic_file *file, uint64_t offset, uint64_t size,
                           const void *bytes);
bool iso_atomic_file_commit(iso_atomic_file *file);

/* Removes the file, unless it was committed. */
void iso_atomic_file_close(iso_atomic_file *file);

#endif
