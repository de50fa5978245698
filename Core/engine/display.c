#include "engine/display.h"

#include "engine/seams.h"

/* About this many times the triangles are drawn at the next level. */
enum { FINER_FACTOR = 3, MOST_REGION_GROUPS = 8 };

struct iso_display {
  const iso_view *view;
  iso_cache *cache;

  /* Of the last pass that was shown as a whole. */
  int level;
  iso_cut *cuts;
  size_t part_count;
  uint32_t planes; /* their version */
  bool is_mixed;   /* regions of a finer pass have since come in */

  /* Of the pass under way. */
  const iso_pass_context *context;
  iso_handover handover;
  int groups_shown;
  ISO_LIST(iso_patch_key) coarse; /* what a pass by region replaces */
  ISO_LIST(const iso_patch *) mixture;
};

iso_display *iso_display_create(const iso_view *view, iso_cache *cache) {
  iso_display *display = iso_alloc(1, sizeof *display);
  if (display)
    *display = (iso_display){view, cache, .level = ISO_NOTHING_SHOWN};
  return display;
}

void iso_display_destroy(iso_display *display) {
  if (!display)
    return;
  (void)iso_display_set_part_count(display, 0);
  iso_free(display->coarse.items);
  iso_free(display->mixture.items);
  iso_free(display);
}

bool iso_display_set_part_count(iso_display *display, size_t count) {
  for (size_t i = 0; i < display->part_count; ++i)
    iso_free(display->cuts[i].states);
  iso_free(display->cuts);
  display->cuts = count > 0 ? iso_alloc_zeroed(count, sizeof *display->cuts) : NULL;
  display->part_count = display->cuts ? count : 0;
  return display->part_count == count;
}

int iso_display_level(const iso_display *display) {
  return display->level;
}

void iso_display_outdate(iso_display *display) {
  display->level = ISO_NOTHING_SHOWN;
}

bool iso_display_has_cut(const iso_display *display) {
  bool same = display->level != ISO_NOTHING_SHOWN && !display->is_mixed &&
              display->planes == display->cache->keys.planes;
  for (size_t i = 0; same && i < display->part_count; ++i) {
    const iso_part_view *part = &display->view->parts[i];
    same = iso_cuts_are_equal(&part->cut, &display->cuts[i], part->scope.index);
  }
  return same;
}

void iso_display_take_level(iso_display *display) {
  display->level = display->view->level;
}

const iso_cut *iso_display_cuts(const iso_display *display) {
  return display->cuts;
}

int64_t iso_display_region_groups(const iso_display *display, int64_t region_triangles) {
  const int64_t expected = FINER_FACTOR * iso_scene_drawn_triangles(&display->cache->scene);
  return region_triangles > 0 ? ISO_MIN(expected / region_triangles, MOST_REGION_GROUPS)
                              : MOST_REGION_GROUPS;
}

bool iso_display_begin(iso_display *display, const iso_pass_context *context,
                       iso_handover handover) {
  iso_cache *cache = display->cache;
  const size_t replaced = handover == ISO_BY_REGION ? cache->scene.drawn.count : 0;
  if (!ISO_RESERVE(display->coarse, replaced))
    return false;
  for (size_t i = 0; i < replaced; ++i)
    display->coarse.items[i] = iso_key_of(&cache->keys, cache->scene.drawn.items[i]);
  display->coarse.count = replaced;
  display->context = context;
  display->handover = handover;
  display->groups_shown = 0;
  iso_cache_begin_pass(cache, handover == ISO_AS_THEY_COME && iso_display_has_cut(display));
  return true;
}

iso_handover iso_display_handover(const iso_display *display) {
  return display->handover;
}

bool iso_display_has_regions_due(const iso_display *display) {
  return display->handover == ISO_BY_REGION &&
         display->context->region_group > display->groups_shown;
}

static bool shows(const void *depth, uint32_t slot) {
  return iso_depth_shows(depth, slot);
}

static void drop_hidden(const iso_display *display) {
  iso_depth *depth = display->context->depth;
  if (!depth)
    return;
  iso_depth_find_shown(depth);
  iso_cache_keep_shown(display->cache, shows, depth);
}

static iso_status show_finished_regions(iso_display *display) {
  iso_placed_patches patches;
  const iso_status status = iso_mix_regions(
      display->context,
      &(iso_coarse_picture){display->cuts, display->coarse.items, display->coarse.count}, &patches);
  if (status != ISO_OK)
    return status;
  if (!ISO_RESERVE(display->mixture, patches.count))
    return ISO_OUT_OF_MEMORY;
  for (size_t i = 0; i < patches.count; ++i)
    display->mixture.items[i] = patches.items[i].patch;
  iso_cache_publish(display->cache, display->mixture.items, patches.count, true);
  display->groups_shown = display->context->region_group;
  display->is_mixed = true;
  return ISO_OK;
}

static iso_status show_chosen(iso_display *display) {
  iso_cache *cache = display->cache;
  iso_cache_publish(cache, cache->chosen.items, cache->chosen.count, !iso_display_has_cut(display));
  display->level = ISO_NOTHING_SHOWN;
  for (size_t i = 0; i < display->part_count; ++i) {
    const iso_part_view *part = &display->view->parts[i];
    if (!iso_cut_copy(&display->cuts[i], &part->cut, part->scope.index))
      return ISO_OUT_OF_MEMORY;
  }
  display->level = display->view->level;
  display->planes = cache->keys.planes;
  display->is_mixed = false;
  return ISO_OK;
}

iso_status iso_display_update(iso_display *display) {
  if (display->handover != ISO_AS_THEY_COME && !iso_display_has_regions_due(display))
    return ISO_OK;
  drop_hidden(display);
  return display->handover == ISO_BY_REGION ? show_finished_regions(display) : show_chosen(display);
}

iso_status iso_display_shed(iso_display *display) {
  if (display->handover == ISO_AT_THE_END)
    display->handover = ISO_AS_THEY_COME;
  drop_hidden(display);
  return iso_display_update(display);
}

iso_status iso_display_complete(iso_display *display) {
  drop_hidden(display);
  return show_chosen(display);
}
