#include "platform/folder.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static int is_child(const struct dirent *entry) {
  return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

bool iso_visit_folder(const char *path, iso_name_visitor *visit, void *context) {
  struct dirent **entries = NULL;
  const int count = scandir(path, &entries, is_child, alphasort);
  bool going = true;
  for (int i = 0; i < count; ++i) {
    going = going && visit(context, entries[i]->d_name);
    free(entries[i]);
  }
  free(entries);
  return count >= 0;
}

bool iso_path_is_link(const char *path) {
  struct stat about;
  return lstat(path, &about) == 0 && S_ISLNK(about.st_mode);
}
