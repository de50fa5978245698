/* The tile of a brick above level 0. It takes every 2^L-th sample, and then has points move onto
 * the thin features between those. */
#include "detail/coarse.h"

#include "extract/kernels.h"
#include "runtime/memory.h"
#include "volume/field.h"

#include <string.h>

enum { Z = ISO_TILE_PLANE_ROWS };

static void load_one_by_one(const iso_coarsening *work, const iso_lattice *lattice) {
  for (int z = lattice->from[2]; z < lattice->to[2]; ++z)
    for (int y = lattice->from[1]; y < lattice->to[1]; ++y)
      for (int x = lattice->from[0]; x < lattice->to[0]; ++x) {
        const iso_site home = {
            {work->sites->lattice[0][x], work->sites->lattice[1][y], work->sites->lattice[2][z]}};
        work->brick->tile[z * ISO_TILE_PLANE + y * ISO_TILE_ROW + x] =
            iso_tile_value_at(&work->fine, home);
      }
}

static bool load_stored(const iso_surface *surface, iso_brick *brick) {
  const bool whole = iso_extract_kernels()->load_tile(surface, brick);
  for (int place = 0; !whole && place < ISO_TILE_SIZE; ++place)
    brick->tile[place] = isfinite(brick->tile[place]) ? brick->tile[place] : NAN;
  return whole;
}

/* True if the tile lies wholly in the volume. */
static bool find_lattice(iso_coarsening *work, iso_lattice *lattice) {
  const iso_tile_window window = iso_tile_window_of(work->fine.volume, work->node);
  bool whole = true;
  for (int axis = 0; axis < 3; ++axis) {
    for (int i = 0; i < ISO_TILE_SIDE; ++i) {
      lattice->at[axis][i] =
          ISO_MAX(iso_brick_sample(work->fine.volume, work->brick, axis, i - 1), 0);
      work->sites->lattice[axis][i] = iso_site_along(&work->fine, lattice->at[axis][i]);
    }
    work->cells[axis] = ISO_MIN(window.to[axis] - 2, ISO_BRICK_CELLS);
    /* A store's window does not reach to the halo. */
    const bool bare = work->fine.level > 0 && work->fine.level < work->node.level;
    lattice->from[axis] = bare ? 1 : window.from[axis];
    lattice->to[axis] = bare ? work->cells[axis] + 2 : window.to[axis];
    whole = whole && lattice->to[axis] - lattice->from[axis] == ISO_TILE_SIDE;
  }
  return whole;
}

static void load_lattice(iso_coarsening *work) {
  iso_brick *brick = work->brick;
  const iso_surface *surface = &work->source->surface;
  iso_lattice lattice;
  bool whole = find_lattice(work, &lattice);
  const bool by_kernel =
      surface->direct && !surface->masked && !surface->volume->missing_samples.bytes;
  const bool stored = iso_is_paged(&surface->volume->field) && !work->fine.window;
  for (int place = 0; !(whole && by_kernel) && !stored && place < ISO_TILE_SIZE; ++place)
    brick->tile[place] = NAN;
  if (stored)
    whole = load_stored(surface, brick);
  else if (by_kernel)
    whole = iso_extract_kernels()->load_lattice(surface, &lattice, brick) && whole;
  else
    load_one_by_one(work, &lattice);
  iso_brick_classify_tile(surface, whole && (stored || by_kernel), brick);
}

static void pin(iso_coarsening *work, const iso_pins *pins) {
  for (const iso_pin *at = pins->items; at < pins->items + pins->count; ++at) {
    if (!iso_row_bit(work->present, at->place))
      continue;
    const iso_site home = iso_home_of(work->sites, at->place);
    iso_set_row_bit(work->pinned, at->place);
    /* In a store, a finer brick's sites may lie between the samples that this one has. */
    if (work->fine.level > 0 && work->fine.window) {
      if (!signbit(at->value) != !signbit(work->brick->tile[at->place]))
        iso_set_in_window(&work->fine, home, at->value);
    } else if (work->fine.level == 0 && !iso_sites_are_equal(at->site, home)) {
      work->sites->of_moved[at->place] = at->site;
      iso_set_row_bit(work->sites->moved, at->place);
    }
    work->brick->tile[at->place] = at->value;
  }
  iso_extract_kernels()->find_inside(work->brick);
  iso_extract_kernels()->find_crossings(work->brick);
}

void iso_classify_pinned(const iso_piece_source *source, iso_node node, const iso_pins *pins,
                         iso_scratch *scratch) {
  iso_brick *brick = &scratch->brick;
  scratch->fine = iso_fine_of(&source->surface, node, scratch->window);
  iso_coarsening work = {source, scratch->fine, node, brick, .sites = &scratch->sites};
  iso_brick_move_to(brick, node.at, node.level);
  load_lattice(&work);
  memset(work.sites->moved, 0, sizeof work.sites->moved);
  memcpy(work.unmoved, brick->inside, sizeof work.unmoved);
  if (!brick->regular)
    iso_extract_kernels()->find_missing(brick, work.present);
  for (int r = 0; r < ISO_TILE_SIDE * Z; ++r)
    work.present[r] = (uint16_t)~work.present[r];
  if (pins)
    pin(&work, pins);
  if (work.fine.level == node.level)
    return;
  iso_find_spanning_cells(&work, &scratch->other);
  iso_keep_thin_features(&work);
  iso_extract_kernels()->find_crossings(brick);
}

void iso_classify_at_level(const iso_piece_source *source, iso_node node, iso_scratch *scratch) {
  if (node.level == 0)
    iso_brick_classify(&source->surface, node.at, false, &scratch->brick);
  else
    iso_classify_pinned(source, node, NULL, scratch);
}
