#include "device/opencl.h"

#include "platform/library.h"
#include "platform/threads.h"

static iso_opencl functions;
static bool is_loaded;

/* NOLINTBEGIN(bugprone-macro-parentheses): these are parts of a type. */
#define FIND(result, name, parameters)                                                             \
  functions.name = (result(*) parameters)iso_find_function(library, "cl" #name);                   \
  is_loaded = is_loaded && functions.name;
/* NOLINTEND(bugprone-macro-parentheses) */

static void load(void) {
  void *library = iso_load_library("libOpenCL.so.1");
  if (!library)
    library = iso_load_library("/System/Library/Frameworks/OpenCL.framework/OpenCL");
  if (!library)
    return;
  is_loaded = true;
  ISO_OPENCL_FUNCTIONS(FIND)
}

const iso_opencl *iso_load_opencl(void) {
  static iso_once once = ISO_ONCE_INIT;
  iso_call_once(&once, load);
  return is_loaded ? &functions : NULL;
}
