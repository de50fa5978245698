/* Trees of files, for formats that are folders. */
#ifndef ISO_TEST_FOLDERS_H
#define ISO_TEST_FOLDERS_H

#include "stores.h"

/* Both last until the end of the test, and the folder's contents go with it. */
const char *temporary_folder(void);
const char *path_in(const char *folder, const char *name);

/* Makes the folders on its way. False if a file is in the way. */
bool write_in(const char *folder, const char *name, const void *bytes, size_t size);

/* Gives each file's path within the folder, in sorted order. */
typedef void file_visitor(void *context, const char *name, file_bytes bytes);
void visit_files(const char *folder, file_visitor *visit, void *context);

const char *temporary_copy(const char *folder);
void remove_tree(void *folder);

#endif
