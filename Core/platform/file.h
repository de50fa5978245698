/* Files that are read at any offset. A function that fails leaves the cause in errno. */
#ifndef ISO_PLATFORM_FILE_H
#define ISO_PLATFORM_FILE_H

#include <stdbool.h>
#include <stdint.h>

typedef int iso_file;
enum { ISO_NO_FILE = -1 };

typedef enum iso_file_kind { ISO_REGULAR_FILE, ISO_FOLDER, ISO_SPECIAL_FILE } iso_file_kind;

typedef struct iso_file_info {
  iso_file_kind kind;
  int64_t bytes; /* of a regular file */
} iso_file_info;

bool iso_path_exists(const char *path);
bool iso_path_info(const char *path, iso_file_info *info);

/* Opens a file without the system's own read-ahead, and never waits for a pipe's writer. Returns
 * ISO_NO_FILE on failure. */
iso_file iso_file_open(const char *path, iso_file_info *info);

/* Does nothing for ISO_NO_FILE. */
void iso_file_close(iso_file file);

/* Returns the number of bytes read, which is less than size only at the file's end, or -1. Threads
 * may read at the same time. */
int64_t iso_file_read(iso_file file, uint64_t offset, uint64_t size, void *bytes);

/* Asks the system to start reading those bytes into its cache, and does not wait. */
void iso_file_prefetch(iso_file file, uint64_t offset, uint64_t size);

#endif
