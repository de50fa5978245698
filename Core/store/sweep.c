/* Builds the time-octree. The sweep edits an ordinary tree, whose nodes are called twigs here, and
 * mirrors each changed link in the persistent nodes. */
#include "store/time_octree.h"

#include <stdlib.h>

/* Twig 0 stands for none, and the head's only child is the root. */
enum { HEAD = 1, META_CELL = ISO_SPACE_FORK + 1 };

typedef struct twig {
  uint64_t key; /* a step, or a Morton code */
  uint32_t children[8];
  uint32_t parent;
  uint32_t previous; /* step */
  uint32_t link;     /* to its latest copy */
  uint32_t born;     /* the version of that copy */
  uint32_t first;
  uint8_t slot; /* in its parent */
  uint8_t kind;
  uint8_t level;
} twig;

typedef struct event {
  double value;
  uint32_t interval;
  bool inserts;
} event;

typedef struct sweep {
  const iso_tiling *tiling;
  iso_time_octree *tree;
  ISO_LIST(twig) twigs;
  uint32_t free_twigs;
  uint32_t *of_interval;
  uint32_t *of_step;
  uint32_t version;
} sweep;

static uint32_t new_twig(sweep *work, twig made) {
  uint32_t number = work->free_twigs;
  if (number)
    work->free_twigs = work->twigs.items[number].parent;
  else
    number = (uint32_t)work->twigs.count++;
  work->twigs.items[number] = made;
  return number;
}

static void free_twig(sweep *work, uint32_t number) {
  work->twigs.items[number].parent = work->free_twigs;
  work->free_twigs = number;
}

static void make_copy(const sweep *work, twig *of) {
  iso_time_node *node = &work->tree->nodes.items[work->tree->nodes.count++];
  *node = (iso_time_node){.first = of->first, .traits = of->kind + 16U * of->level};
  for (int slot = 0; slot < 8; ++slot)
    node->children[slot] = work->twigs.items[of->children[slot]].link;
  of->link = (uint32_t)work->tree->nodes.count;
  of->born = work->version;
}

/* Records what a slot now leads to: in the node if there is room, and else in a copy, to which
 * those that lead here must then lead. */
static void record(const sweep *work, uint32_t number, unsigned slot) {
  twig *changed = &work->twigs.items[number];
  if (number <= HEAD)
    return;
  iso_time_node *node = &work->tree->nodes.items[changed->link - 1];
  const uint32_t link = work->twigs.items[changed->children[slot]].link;
  if (changed->born == work->version) {
    node->children[slot] = link;
    return;
  }
  for (int i = 0; i < ISO_UPDATE_SLOTS; ++i)
    if (!node->versions[i] ||
        (node->versions[i] == work->version && (node->traits >> (16 + 4 * i) & 15) == slot)) {
      node->versions[i] = work->version;
      node->updates[i] = link;
      node->traits |= slot << (16 + 4 * i);
      return;
    }
  make_copy(work, changed);
  record(work, changed->parent, changed->slot);
  record(work, changed->previous, ISO_NEXT_STEP_SLOT);
}

static void adopt(const sweep *work, uint32_t parent, unsigned slot, uint32_t child) {
  work->twigs.items[parent].children[slot] = child;
  if (child) {
    work->twigs.items[child].parent = parent;
    work->twigs.items[child].slot = (uint8_t)slot;
  }
}

static void attach(const sweep *work, uint32_t parent, unsigned slot, uint32_t child) {
  adopt(work, parent, slot, child);
  record(work, parent, slot);
}

static unsigned digit_of(uint64_t key, int level, int bits) {
  return (unsigned)(key >> bits * (level - 1)) & ((1U << bits) - 1);
}

static uint32_t first_below(const sweep *work, const twig *leaf, int level) {
  if (leaf->kind == ISO_TIME_STEP)
    return leaf->first >> level << level;
  iso_node meta = iso_meta_at(work->tiling, leaf->first);
  for (int axis = 0; axis < 3; ++axis)
    meta.at[axis] = meta.at[axis] >> level << level;
  return (uint32_t)iso_meta_id(work->tiling, meta);
}

/* Into the compact tree below the holder's first slot. It makes at most one fork. */
static void insert(sweep *work, uint32_t holder, uint32_t leaf) {
  twig *twigs = work->twigs.items;
  const uint64_t key = twigs[leaf].key;
  const int bits = holder == HEAD ? 1 : 3;
  unsigned slot = 0;
  uint32_t there = twigs[holder].children[0];
  while (there && (twigs[there].key ^ key) >> bits * twigs[there].level == 0) {
    holder = there;
    slot = digit_of(key, twigs[there].level, bits);
    there = twigs[there].children[slot];
  }
  uint32_t added = leaf;
  if (there) {
    const int level = (63 - __builtin_clzll(twigs[there].key ^ key)) / bits + 1;
    added = new_twig(work, (twig){.key = key,
                                  .first = first_below(work, &twigs[leaf], level),
                                  .kind = bits == 1 ? ISO_TIME_FORK : ISO_SPACE_FORK,
                                  .level = (uint8_t)level});
    adopt(work, added, digit_of(twigs[there].key, level, bits), there);
    adopt(work, added, digit_of(key, level, bits), leaf);
    make_copy(work, &twigs[added]);
  }
  attach(work, holder, slot, added);
}

static void withdraw(sweep *work, uint32_t holder, uint32_t leaf) {
  const twig *twigs = work->twigs.items;
  const uint32_t parent = twigs[leaf].parent;
  uint32_t sibling = 0;
  int siblings = 0;
  for (unsigned slot = 0; parent != holder && slot < 8; ++slot)
    if (twigs[parent].children[slot] && slot != twigs[leaf].slot) {
      sibling = twigs[parent].children[slot];
      ++siblings;
    }
  if (siblings == 1) {
    attach(work, twigs[parent].parent, twigs[parent].slot, sibling);
    free_twig(work, parent);
  } else {
    attach(work, parent, twigs[leaf].slot, 0);
  }
  free_twig(work, leaf);
}

/* The step before (side 0) or after one that is in the tree. */
static uint32_t neighbour_of(const twig *twigs, uint32_t at, unsigned side) {
  while (twigs[at].parent != HEAD && twigs[at].slot == side)
    at = twigs[at].parent;
  if (twigs[at].parent == HEAD)
    return 0;
  for (at = twigs[twigs[at].parent].children[side]; twigs[at].kind == ISO_TIME_FORK;)
    at = twigs[at].children[1 - side];
  return at;
}

static void chain(const sweep *work, uint32_t before, uint32_t after) {
  if (after)
    work->twigs.items[after].previous = before;
  if (before)
    work->twigs.items[before].children[ISO_NEXT_STEP_SLOT] = after;
  record(work, before, ISO_NEXT_STEP_SLOT);
}

static void apply(sweep *work, event next) {
  const uint32_t step = (uint32_t)(next.interval / work->tiling->finest_count);
  const uint32_t id = (uint32_t)(next.interval % work->tiling->finest_count);
  twig *twigs = work->twigs.items;
  uint32_t *holder = &work->of_step[step];
  if (!next.inserts) {
    withdraw(work, *holder, work->of_interval[next.interval]);
    if (twigs[*holder].children[ISO_OCTREE_SLOT])
      return;
    chain(work, twigs[*holder].previous, twigs[*holder].children[ISO_NEXT_STEP_SLOT]);
    withdraw(work, HEAD, *holder);
    *holder = 0;
    return;
  }
  if (!*holder) {
    *holder = new_twig(work, (twig){.key = step, .first = step, .kind = ISO_TIME_STEP});
    make_copy(work, &twigs[*holder]);
    insert(work, HEAD, *holder);
    chain(work, *holder, neighbour_of(twigs, *holder, 1));
    chain(work, neighbour_of(twigs, *holder, 0), *holder);
  }
  work->of_interval[next.interval] =
      new_twig(work, (twig){.key = iso_morton(iso_meta_at(work->tiling, id).at),
                            .link = ISO_META_LINK | id,
                            .first = id,
                            .kind = META_CELL});
  insert(work, *holder, work->of_interval[next.interval]);
}

static int by_value(const void *a, const void *b) {
  const event *left = a;
  const event *right = b;
  if (left->value != right->value)
    return left->value < right->value ? -1 : 1;
  return left->interval < right->interval ? -1 : 1;
}

static bool run(sweep *work, const event *events, size_t count, int64_t steps) {
  iso_time_octree *tree = work->tree;
  /* One event can copy each step, each time fork and a path through an octree. */
  const size_t most_copies = 2 * (size_t)steps + 4 * (size_t)ISO_MAX_LEVELS;
  work->twigs.count = HEAD + 1;
  for (size_t i = 0; i < count; ++i) {
    if (!ISO_RESERVE(work->twigs, work->twigs.count + 4) ||
        !ISO_RESERVE(tree->nodes, tree->nodes.count + most_copies))
      return false;
    work->version = (uint32_t)tree->values.count + 1;
    apply(work, events[i]);
    const bool ends_version = i + 1 == count || events[i + 1].value != events[i].value;
    if (ends_version &&
        !(ISO_APPEND(tree->values, events[i].value) &&
          ISO_APPEND(tree->roots, work->twigs.items[work->twigs.items[HEAD].children[0]].link)))
      return false;
  }
  return true;
}

bool iso_time_octree_build(const iso_tiling *tiling, const iso_interval *intervals, int64_t steps,
                           iso_time_octree *tree) {
  const size_t total = (size_t)(steps * tiling->finest_count);
  sweep work = {tiling, tree, .of_interval = iso_alloc(total, sizeof(uint32_t)),
                .of_step = iso_alloc_zeroed((size_t)steps, sizeof(uint32_t))};
  event *events = iso_alloc(total, 2 * sizeof *events);
  bool built = work.of_interval && work.of_step && events;
  size_t count = 0;
  for (uint32_t i = 0; built && i < total; ++i)
    if (intervals[i].low < intervals[i].high) {
      events[count++] = (event){intervals[i].low, i, true};
      events[count++] = (event){intervals[i].high, i, false};
    }
  if (built)
    qsort(events, count, sizeof *events, by_value);
  built = built && run(&work, events, count, steps);
  iso_free(events);
  iso_free(work.twigs.items);
  iso_free(work.of_interval);
  iso_free(work.of_step);
  return built;
}
