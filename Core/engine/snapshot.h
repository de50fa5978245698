#ifndef ISO_ENGINE_SNAPSHOT_H
#define ISO_ENGINE_SNAPSHOT_H

#include "isosight/engine.h"
#include "scene/snapshot.h"

/* All that the rest of Core sees of an engine. */
iso_snapshot iso_engine_snapshot(const iso_engine *engine);

#endif
