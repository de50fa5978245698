/* The public methods, and the finder that carries out each. */
#ifndef ISO_ENGINE_METHODS_H
#define ISO_ENGINE_METHODS_H

#include "isosight/engine.h"

struct iso_finder_type;

/* NULL for a value that names no method. */
const struct iso_finder_type *iso_finder_of_method(iso_method method);

/* Whether a valid method leaves hidden bricks out, and so needs a camera. */
bool iso_method_culls(iso_method method);

#endif
