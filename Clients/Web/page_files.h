/* The files of the web page, which the build embeds. */
#ifndef ISO_WEB_PAGE_FILES_H
#define ISO_WEB_PAGE_FILES_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iso_page_file {
  const char *name; /* has no folder */
  const char *media_type;
  const unsigned char *bytes;
  size_t size;
} iso_page_file;

extern const iso_page_file iso_page_files[];
extern const size_t iso_page_file_count;

#ifdef __cplusplus
}
#endif
#endif
