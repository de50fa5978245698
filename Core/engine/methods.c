#include "engine/methods.h"

#include "engine/finders/finder.h"

/* A method is one file in finders/ that defines an iso_finder_type, and one line here. */
#define EACH_METHOD(X)                                                                             \
  X(ISO_VISIBILITY_MAPS, iso_maps_finder)                                                          \
  X(ISO_WHOLE_SURFACE, iso_whole_finder)                                                           \
  X(ISO_RAY_PROPAGATION, iso_ray_finder)

#define DECLARE(method, finder) extern const iso_finder_type finder;
EACH_METHOD(DECLARE)

#define ENTRY(method, finder) [method] = &(finder),
static const iso_finder_type *const FINDERS[] = {EACH_METHOD(ENTRY)};

const iso_finder_type *iso_finder_of_method(iso_method method) {
  /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers. */
  return (unsigned)method < sizeof FINDERS / sizeof *FINDERS ? FINDERS[method] : NULL;
}

bool iso_method_culls(iso_method method) {
  return FINDERS[method]->culling != ISO_CULLS_NOTHING;
}
