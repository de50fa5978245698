/* Folders and links. A function that fails leaves the cause in errno. */
#ifndef ISO_PLATFORM_FOLDER_H
#define ISO_PLATFORM_FOLDER_H

#include <stdbool.h>

/* Returning false ends the visit. */
typedef bool iso_name_visitor(void *context, const char *name);

/* Visits the names in a folder in sorted order, but for "." and "..". */
bool iso_visit_folder(const char *path, iso_name_visitor *visit, void *context);

/* Whether it is a symbolic link, even to nothing. */
bool iso_path_is_link(const char *path);

#endif
