#include "folders.h"

#include "platform/folder.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *place) {
  (void)about, (void)kind, (void)place;
  return remove(path);
}

void remove_tree(void *folder) {
  (void)nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

const char *temporary_folder(void) {
  const char *path = temporary_path("folder");
  assert_int_equal(mkdir(path, 0700), 0);
  release_after_test(remove_tree, scratch_copy(path, strlen(path) + 1));
  return path;
}

const char *path_in(const char *folder, const char *name) {
  const size_t room = strlen(folder) + strlen(name) + 2;
  char *path = scratch(1, room);
  (void)snprintf(path, room, "%s%s%s", folder, *folder ? "/" : "", name);
  return path;
}

bool write_in(const char *folder, const char *name, const void *bytes, size_t size) {
  char path[PATH_MAX];
  (void)snprintf(path, sizeof path, "%s/%s", folder, name);
  for (char *slash = path + strlen(folder); slash; slash = strchr(slash + 1, '/')) {
    *slash = 0;
    (void)mkdir(path, 0700);
    *slash = '/';
  }
  FILE *file = fopen(path, "wb");
  if (!file)
    return false;
  assert_int_equal(fwrite(bytes, 1, size, file), size);
  return fclose(file) == 0;
}

typedef struct file_walk {
  const char *root;
  const char *within;
  file_visitor *visit;
  void *context;
} file_walk;

static bool visit_name(void *context, const char *name) {
  file_walk below = *(const file_walk *)context;
  below.within = path_in(below.within, name);
  const char *path = path_in(below.root, below.within);
  if (!iso_visit_folder(path, visit_name, &below))
    below.visit(below.context, below.within, read_file(path));
  return true;
}

void visit_files(const char *folder, file_visitor *visit, void *context) {
  assert_true(iso_visit_folder(folder, visit_name, &(file_walk){folder, "", visit, context}));
}

static void copy_file(void *folder, const char *name, file_bytes bytes) {
  assert_true(write_in(*(const char **)folder, name, bytes.at, bytes.size));
}

const char *temporary_copy(const char *folder) {
  const char *copy = temporary_folder();
  visit_files(folder, copy_file, &copy);
  return copy;
}
