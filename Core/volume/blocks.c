#include "isosight/blocks.h"

#include "geometry/matrix.h"
#include "runtime/memory.h"
#include "volume/footprint.h"
#include "volume/frame.h"
#include "volume/source.h"

#include <stdlib.h>

typedef ISO_LIST(iso_adjacent) adjacent_list;

struct iso_blocks {
  size_t count;
  iso_volume *volumes;
  iso_neighbours *neighbours;
  adjacent_list adjacent; /* of one block after another */
  bool have_cracks;
};

typedef struct block_notes {
  size_t layer;       /* blocks that draw the same cells are in different layers */
  size_t touching[2]; /* its range of the joining's list */
  size_t listed_for;  /* 1 more than the last block that has it among its neighbours */
} block_notes;

typedef struct joining {
  iso_blocks *blocks;
  iso_footprint *footprints;
  iso_box_node *tree;
  block_notes *notes;
  adjacent_list touching;
  size_t own; /* the block whose surroundings are being visited */
} joining;

static bool align_with(const joining *work, size_t id, iso_adjacent *aligned) {
  const iso_volume *own = &work->blocks->volumes[work->own];
  const iso_volume *other = &work->blocks->volumes[id];
  return !iso_is_paged(&own->field) && !iso_is_paged(&other->field) && !own->curvilinear &&
         !other->curvilinear && own->field.on_cells == other->field.on_cells &&
         own->field.components == other->field.components &&
         (own->field.components == 1 || own->component == other->component) &&
         iso_align_blocks(own, &work->footprints[work->own], other, &work->footprints[id], aligned);
}

/* Blocks that overlap in ghost cells are neighbours all the same. */
static bool draw_same_cells(const iso_volume *own, const iso_adjacent *other) {
  int64_t at[3];
  for (int axis = 0; axis < 3; ++axis) {
    const int64_t from = ISO_MAX(other->first[axis], 0);
    const int64_t to = ISO_MIN(other->last[axis], own->samples[axis] - 1);
    if (from >= to)
      return false;
    at[axis] = (from + to) / 2;
  }
  return !iso_flagged(own, own->skipped_cells, iso_cell_id(own, at[0], at[1], at[2])) &&
         !iso_flagged(other->volume, other->volume->skipped_cells,
                      iso_cell_id(other->volume, at[0] - other->first[0], at[1] - other->first[1],
                                  at[2] - other->first[2]));
}

static bool rise_above(void *context, size_t id) {
  joining *work = context;
  size_t *layer = &work->notes[work->own].layer;
  iso_adjacent other;
  if (id < work->own && work->notes[id].layer >= *layer && align_with(work, id, &other) &&
      draw_same_cells(&work->blocks->volumes[work->own], &other))
    *layer = work->notes[id].layer + 1;
  return true;
}

/* For blocks that are not aligned. One that skips cells may leave them to another that overlaps it,
 * as in AMR. Without that, they are two volumes in one place. */
static bool leave_crack(const joining *work, size_t id) {
  const iso_volume *own = &work->blocks->volumes[work->own];
  const iso_volume *other = &work->blocks->volumes[id];
  /* Their bounds overlap where they abut. */
  if (own->curvilinear || other->curvilinear)
    return own->field.on_cells && other->field.on_cells && !own->skipped_cells.bytes;
  const int flat_axes = iso_count_flat_axes(&work->footprints[work->own], &work->footprints[id]);
  return own->field.on_cells && other->field.on_cells &&
         iso_numbers_are_equal(own->direction, other->direction, 9) &&
         (flat_axes == 1 || (flat_axes == 0 && own->skipped_cells.bytes));
}

static bool note_touching(void *context, size_t id) {
  joining *work = context;
  iso_adjacent other;
  if (id == work->own)
    return true;
  if (align_with(work, id, &other))
    return work->notes[id].layer != work->notes[work->own].layer ||
           ISO_APPEND(work->touching, other);
  work->blocks->have_cracks |= leave_crack(work, id);
  return true;
}

static bool find_touching(joining *work) {
  const size_t count = work->blocks->count;
  for (work->own = 0; work->own < count; ++work->own) {
    const iso_aligned_box inside = iso_footprint_box(&work->footprints[work->own], -4);
    (void)iso_box_tree_visit(work->tree, count, &inside, rise_above, work);
  }
  for (work->own = 0; work->own < count; ++work->own) {
    const iso_aligned_box box = iso_footprint_box(&work->footprints[work->own], 0);
    work->notes[work->own].touching[0] = work->touching.count;
    if (!iso_box_tree_visit(work->tree, count, &box, note_touching, work))
      return false;
    work->notes[work->own].touching[1] = work->touching.count;
  }
  return true;
}

static block_notes *notes_of(const joining *work, const iso_adjacent *block) {
  return &work->notes[block->volume - work->blocks->volumes];
}

/* Lists a block, unless it is listed or has nothing within two cells. */
static bool list_once(joining *work, iso_adjacent block) {
  const int64_t *samples = work->blocks->volumes[work->own].samples;
  bool wanted = notes_of(work, &block)->listed_for != work->own + 1;
  for (int axis = 0; axis < 3; ++axis)
    wanted = wanted && block.last[axis] >= -1 && block.first[axis] <= samples[axis];
  if (wanted)
    notes_of(work, &block)->listed_for = work->own + 1;
  return !wanted || ISO_APPEND(work->blocks->adjacent, block);
}

/* Past a neighbour that ends after one cell, the second cell is in one of its neighbours. */
static bool list_those_behind(joining *work, const iso_adjacent *near) {
  const int64_t *samples = work->blocks->volumes[work->own].samples;
  bool is_thin = false;
  for (int axis = 0; axis < 3; ++axis)
    is_thin = is_thin || near->first[axis] == -1 || near->last[axis] == samples[axis];
  const size_t *range = notes_of(work, near)->touching;
  for (size_t i = range[0]; is_thin && i < range[1]; ++i) {
    iso_adjacent far = work->touching.items[i];
    for (int axis = 0; axis < 3; ++axis) {
      far.first[axis] += near->first[axis];
      far.last[axis] += near->first[axis];
    }
    if (!list_once(work, far))
      return false;
  }
  return true;
}

static bool list_neighbours(joining *work) {
  for (work->own = 0; work->own < work->blocks->count; ++work->own) {
    const size_t before = work->blocks->adjacent.count;
    const size_t *range = work->notes[work->own].touching;
    work->notes[work->own].listed_for = work->own + 1;
    for (size_t i = range[0]; i < range[1]; ++i)
      if (!list_once(work, work->touching.items[i]))
        return false;
    for (size_t i = range[0]; i < range[1]; ++i)
      if (!list_those_behind(work, &work->touching.items[i]))
        return false;
    work->blocks->neighbours[work->own].count = work->blocks->adjacent.count - before;
  }
  return true;
}

static void note_neighbour(const iso_volume *own, const iso_adjacent *other, iso_neighbours *all) {
  all->have_other_types |= other->volume->field.type != own->field.type;
  all->have_missing_samples |= other->volume->missing_samples.bytes != NULL;
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const int64_t border = face % 2 ? own->samples[axis] - 1 : 0;
    const int64_t next = face % 2 ? border + 1 : -1;
    if ((all->faces >> face & 1) || other->first[axis] > ISO_MIN(border, next) ||
        other->last[axis] < ISO_MAX(border, next))
      continue;
    all->faces |= (uint8_t)(1 << face);
    all->beyond[axis][face % 2] =
        iso_axis_position(own, axis, border) +
        (iso_axis_position(other->volume, axis, next - other->first[axis]) -
         iso_axis_position(other->volume, axis, border - other->first[axis]));
  }
}

/* Whether no cell is drawn that would read past that face. */
static bool has_enough_ghosts(const iso_volume *own, int face) {
  const int axis = face / 2;
  const int across[2] = {(axis + 1) % 3, (axis + 2) % 3};
  const int64_t cells = own->samples[axis] - 1;
  int64_t at[3];
  for (int layer = 0; layer < ISO_MIN(1 + own->field.on_cells, cells); ++layer) {
    at[axis] = face % 2 ? cells - 1 - layer : layer;
    for (at[across[1]] = 0; at[across[1]] < own->samples[across[1]] - 1; ++at[across[1]])
      for (at[across[0]] = 0; at[across[0]] < own->samples[across[0]] - 1; ++at[across[0]])
        if (!iso_flagged(own, own->skipped_cells, iso_cell_id(own, at[0], at[1], at[2])))
          return false;
  }
  return true;
}

/* Every row ends at the two faces across x, so those are looked up most; then the other faces. */
static int lookup_order(const iso_adjacent *block, const int64_t samples[3]) {
  int order = 0;
  for (int axis = 0; axis < 3; ++axis)
    order += block->last[axis] <= 0 || block->first[axis] >= samples[axis] - 1 ? 3 + axis : 0;
  return order;
}

static int by_lookup_order(const void *a, const void *b) {
  const iso_adjacent *left = a;
  const iso_adjacent *right = b;
  const int difference = left->order - right->order;
  return difference ? difference : left->volume < right->volume ? -1 : 1;
}

static void describe_neighbours(iso_blocks *blocks) {
  iso_adjacent *items = blocks->adjacent.items;
  for (size_t i = 0; i < blocks->count; ++i) {
    iso_neighbours *all = &blocks->neighbours[i];
    if (all->count == 0)
      continue;
    for (size_t k = 0; k < all->count; ++k)
      items[k].order = lookup_order(&items[k], blocks->volumes[i].samples);
    qsort(items, all->count, sizeof *items, by_lookup_order);
    all->items = items;
    for (; items < all->items + all->count; ++items)
      note_neighbour(&blocks->volumes[i], items, all);
    bool needed = false;
    for (int face = 0; !needed && face < 6; ++face)
      needed = (all->faces >> face & 1) && !has_enough_ghosts(&blocks->volumes[i], face);
    all->faces = needed ? all->faces : 0;
  }
}

static bool join(const iso_volume *volumes, iso_blocks *blocks) {
  joining work = {blocks, .footprints = iso_alloc(blocks->count, sizeof *work.footprints),
                  .notes = iso_alloc_zeroed(blocks->count, sizeof *work.notes)};
  blocks->volumes = iso_alloc(blocks->count, sizeof *blocks->volumes);
  blocks->neighbours = iso_alloc_zeroed(blocks->count, sizeof *blocks->neighbours);
  bool enough = work.footprints && work.notes && blocks->volumes && blocks->neighbours;
  for (size_t i = 0; enough && i < blocks->count; ++i) {
    blocks->volumes[i] = volumes[i];
    work.footprints[i] = iso_footprint_of(&volumes[i], 0);
  }
  work.tree = enough ? iso_footprint_tree(work.footprints, blocks->count) : NULL;
  enough = work.tree && find_touching(&work) && list_neighbours(&work);
  if (enough)
    describe_neighbours(blocks);
  iso_free(work.footprints);
  iso_free(work.tree);
  iso_free(work.notes);
  iso_free(work.touching.items);
  return enough;
}

iso_status iso_blocks_create(const iso_volume *volumes, size_t count, iso_blocks **blocks) {
  iso_status status = blocks && (volumes || count == 0) ? ISO_OK : ISO_BAD_ARGUMENT;
  for (size_t i = 0; status == ISO_OK && i < count; ++i)
    status = iso_volume_check(&volumes[i]);
  if (status != ISO_OK)
    return status;
  iso_blocks *made = iso_alloc_zeroed(1, sizeof *made);
  if (made)
    made->count = count;
  if (!made || !join(volumes, made)) {
    iso_blocks_destroy(made);
    return ISO_OUT_OF_MEMORY;
  }
  *blocks = made;
  return ISO_OK;
}

void iso_blocks_destroy(iso_blocks *blocks) {
  if (!blocks)
    return;
  iso_free(blocks->volumes);
  iso_free(blocks->neighbours);
  iso_free(blocks->adjacent.items);
  iso_free(blocks);
}

const iso_neighbours *iso_blocks_neighbours(const iso_blocks *blocks, size_t volume) {
  return volume < blocks->count && blocks->neighbours[volume].faces ? &blocks->neighbours[volume]
                                                                    : NULL;
}

bool iso_blocks_have_cracks(const iso_blocks *blocks) {
  return blocks->have_cracks;
}
