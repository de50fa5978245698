#include "platform/library.h"

#include <dlfcn.h>
#include <string.h>

void *iso_load_library(const char *name) {
  return dlopen(name, RTLD_NOW | RTLD_LOCAL);
}

iso_function *iso_find_function(void *library, const char *name) {
  const void *found = dlsym(library, name);
  iso_function *function = NULL;
  memcpy(&function, &found, sizeof function);
  return function;
}
