#include "engine/finders/finder.h"

bool iso_finder_become(iso_finder *finder, const iso_finder_type *type) {
  if (finder->type == type)
    return true;
  iso_finder_release(finder);
  finder->state = iso_alloc_zeroed(1, type->state_size);
  finder->type = finder->state ? type : NULL;
  return finder->state != NULL;
}

void iso_finder_release(iso_finder *finder) {
  if (finder->type)
    finder->type->release(finder->state);
  iso_free(finder->state);
  *finder = (iso_finder){0};
}

bool iso_finder_adopt(const iso_finder *finder, iso_part_node brick) {
  return finder->type->adopt && finder->type->adopt(finder->state, brick);
}

iso_finding iso_finder_look_ahead(const iso_finder *finder, iso_brick_queue *queue) {
  return finder->type->look_ahead ? finder->type->look_ahead(finder->state, queue)
                                  : ISO_FINDER_WAITING;
}

void iso_finder_note_patches(const iso_finder *finder, const iso_placed_patch *patches,
                             size_t count) {
  if (finder->type->note_patches)
    finder->type->note_patches(finder->state, patches, count);
}
