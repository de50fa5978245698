#include "serve/viewer.h"

#include "engine/snapshot.h"
#include "serve/coding.h"
#include "serve/verdict.h"

#include <math.h>
#include <xxhash.h>

/* Over a link, iso_fit_step_to_link doubles it. */
static const double STEP_SECONDS = 0.1;
static const double FIRST_PACKING = 0.6;
static const double LEAST_PACKING = 0.2;
/* The next level has up to four times the triangles, of which more are hidden. */
static const double LEAST_GROWTH = 2.5;
/* A page keeps more than it draws even of a large view, so that it can turn back. */
static const double PAGE_CACHE_IN_VIEWS = 1.5;
/* An engine's progress when its index is ready. */
static const double FIRST_PROGRESS = 0.1;
static const double LAST_PROGRESS = 0.99;

enum {
  PREVIEW_BRICKS = 6000,
  MOST_SILENT_STEPS = 8,
  PATCH_BYTES_PER_TRIANGLE = 28,
  BYTES_PER_PIXEL = 10,        /* its depth and its owner, and the hierarchy over them */
  BYTES_PER_VIEWER = 12 << 20, /* scratch, lists, and the sender's record of the page's cache */
  PAGE_CACHE_BYTES = 256 << 20,
  /* A message is held three times, and is larger before it is compressed. */
  PATCH_BYTES_PER_MESSAGE_BYTE = 32
};

size_t iso_viewer_overhead(const iso_camera *camera) {
  return BYTES_PER_VIEWER + (size_t)camera->width * (size_t)camera->height * BYTES_PER_PIXEL;
}

void iso_viewer_suspend(iso_viewer *viewer) {
  iso_engine_destroy(viewer->engine);
  viewer->engine = NULL;
  viewer->sent.has_backlog = false;
  viewer->view_steps = 0;
  iso_lease_end(&viewer->lease);
}

void iso_viewer_release(iso_viewer *viewer) {
  iso_viewer_suspend(viewer);
  iso_sender_destroy(viewer->sender);
  *viewer = (iso_viewer){0};
}

static bool same_field(iso_field_choice a, iso_field_choice b) {
  return a.step == b.step && a.array == b.array && a.component == b.component;
}

/* Of all that decides which patches a page needs. */
static uint64_t hash_of_view(const iso_step_request *request) {
  const iso_field_choice field = request->field;
  const double numbers[] = {field.step,         field.array,           field.component,
                            request->isovalue,  request->camera.width, request->camera.height,
                            request->has_plane, request->detail.kind,  request->detail.focus_radius,
                            request->transfer};
  uint64_t hash = XXH3_64bits(numbers, sizeof numbers);
  hash = XXH3_64bits_withSeed(request->camera.world_to_clip, sizeof request->camera.world_to_clip,
                              hash);
  hash = XXH3_64bits_withSeed(request->detail.focus, sizeof request->detail.focus, hash);
  return XXH3_64bits_withSeed(&request->plane, sizeof request->plane, hash);
}

static bool has_settled_before(const iso_viewer *viewer) {
  const uint64_t hash = hash_of_view(&viewer->request);
  bool found = false;
  for (size_t i = 0; i < ISO_MIN(viewer->settled_view_count, ISO_REMEMBERED_VIEWS); ++i)
    found = found || viewer->settled_views[i] == hash;
  return found;
}

void iso_viewer_ask(iso_viewer *viewer, const iso_step_request *request) {
  const iso_step_request *last = &viewer->request;
  const bool new_field = !same_field(last->field, request->field);
  const bool new_surface = new_field || last->isovalue != request->isovalue;
  const bool new_transfer = last->transfer != request->transfer;
  if (new_field && viewer->engine) {
    (void)iso_engine_set_parts(viewer->engine, NULL, 0);
    iso_lease_end(&viewer->lease);
    /* A jump back to the start is a loop, not playing in reverse. */
    const int32_t onward = 2 * request->field.step - last->field.step;
    if (request->field.step != last->field.step)
      viewer->next_step = 1 + (onward < 0 ? request->field.step + 1 : onward);
  }
  if (new_surface)
    viewer->bytes_read = 0;
  if (request->restart || hash_of_view(last) != hash_of_view(request)) {
    viewer->sent.has_backlog = false;
    viewer->view_steps = 0;
    viewer->progress = 0;
  }
  if (new_transfer || request->restart)
    viewer->settled_view_count = 0;
  viewer->whole = viewer->whole && !new_surface && !new_transfer && !request->restart;
  viewer->request = *request;
}

void iso_viewer_limit_patches(iso_viewer *viewer, size_t bytes) {
  const bool lowers = bytes < viewer->patch_limit;
  viewer->patch_limit = bytes;
  if (!viewer->engine || !lowers)
    return;
  /* An engine reuses the memory of the patches that it drops, and cannot give it back. */
  if (iso_pool_bytes(&iso_engine_scene(viewer->engine)->pool) > bytes)
    iso_viewer_suspend(viewer);
}

static iso_status create_sender(iso_viewer *viewer) {
  const iso_status status = iso_sender_create(&viewer->sender);
  if (status != ISO_OK)
    return status;
  iso_sender_set_sliding(viewer->sender, true);
  iso_sender_set_plain(viewer->sender, true);
  viewer->sent = iso_send_history_empty();
  viewer->packing = FIRST_PACKING;
  return ISO_OK;
}

static iso_status resume(iso_viewer *viewer, iso_open_steps *steps) {
  iso_status status = viewer->sender ? ISO_OK : create_sender(viewer);
  if (status == ISO_OK && !viewer->engine)
    status = iso_engine_create(&viewer->engine);
  if (status != ISO_OK || viewer->lease.step)
    return status;
  status = iso_lease_field(steps, viewer->request.field, &viewer->lease);
  return status == ISO_OK ? iso_engine_set_parts(viewer->engine, &viewer->lease.part, 1) : status;
}

/* The pool that holds the patches also has free blocks of sizes that are no longer needed. */
static size_t engine_limit(const iso_viewer *viewer) {
  return viewer->patch_limit / 4 * 3;
}

static iso_status configure(const iso_viewer *viewer) {
  const iso_step_request *request = &viewer->request;
  iso_engine *engine = viewer->engine;
  iso_engine_set_memory_limit(engine, engine_limit(viewer));
  iso_engine_set_bricks_without_preview(engine,
                                        iso_bricks_without_preview(true, request->transfer));
  iso_status status = iso_engine_set_isovalues(engine, &request->isovalue, 1);
  if (status == ISO_OK)
    status = iso_engine_set_detail(engine, &request->detail);
  if (status == ISO_OK)
    status = iso_engine_set_planes(engine, &request->plane, request->has_plane);
  return status == ISO_OK ? iso_engine_set_camera(engine, &request->camera) : status;
}

static size_t message_bytes(const iso_viewer *viewer) {
  return ISO_MIN(viewer->request.message_bytes, viewer->patch_limit / PATCH_BYTES_PER_MESSAGE_BYTE);
}

static double drawn_bytes(const iso_viewer *viewer) {
  return (double)iso_scene_drawn_triangles(iso_engine_scene(viewer->engine)) *
         PATCH_BYTES_PER_TRIANGLE;
}

/* The finest level that is likely to fit. The engine would learn that one does not only by filling
 * its memory, and the link, with it. */
static int32_t level_within_reach(const iso_viewer *viewer) {
  const int32_t shown = iso_engine_stats(viewer->engine).level;
  int32_t level = shown;
  while (level > 0 && ldexp(LEAST_GROWTH * drawn_bytes(viewer), 2 * (shown - level)) <=
                          (double)engine_limit(viewer))
    --level;
  return level;
}

static iso_status refine(iso_viewer *viewer) {
  const iso_budget budget = {.seconds = STEP_SECONDS,
                             .preview_bricks = PREVIEW_BRICKS,
                             .draft_level = level_within_reach(viewer)};
  const iso_paced_step paced =
      iso_fit_step_to_link(&viewer->sent, budget, message_bytes(viewer), 1);
  const iso_status status = iso_team_step(&(iso_team){.members = 1}, viewer->engine, paced.budget,
                                          paced.pace, &viewer->settled);
  viewer->settled = viewer->settled && level_within_reach(viewer) >= budget.draft_level;
  return status;
}

/* An unfinished pass shows patches that its end will hide. In a view that it has seen before, those
 * are all that the page lacks, so it waits for the end unless that takes long. */
static bool is_worth_sending(const iso_viewer *viewer) {
  return viewer->settled || !viewer->whole || viewer->view_steps >= MOST_SILENT_STEPS ||
         !has_settled_before(viewer);
}

static iso_status send(iso_viewer *viewer, iso_coding coding, iso_content *content) {
  if (viewer->request.restart)
    iso_sender_restart(viewer->sender);
  const iso_send_options options = {
      viewer->request.transfer, (size_t)((double)message_bytes(viewer) / viewer->packing),
      (size_t)fmax(PAGE_CACHE_BYTES, PAGE_CACHE_IN_VIEWS * drawn_bytes(viewer)), false};
  iso_message message;
  iso_status status = iso_sender_encode(viewer->sender, viewer->engine, &options, &message);
  if (status == ISO_OK)
    status = iso_encode_message(&message, coding, content);
  if (status != ISO_OK)
    return status;
  if (message.triangles > 0)
    viewer->packing = fmax(LEAST_PACKING, (double)content->size / (double)message.size);
  message.size = content->size;
  iso_send_history_note(&viewer->sent, &message);
  viewer->settled = viewer->settled && message.complete;
  viewer->whole = viewer->whole || viewer->settled ||
                  (message.complete && iso_engine_snapshot(viewer->engine).has_picture);
  return ISO_OK;
}

static int64_t bytes_read_by(const iso_cursor *cursor) {
  return cursor ? iso_cursor_get_stats(cursor).bytes_read : 0;
}

/* The engine's, less what is still on its way. */
static iso_stats stats_of_page(iso_viewer *viewer) {
  iso_stats stats = iso_engine_stats(viewer->engine);
  /* The engine's estimate is of the way to full detail. */
  const double done =
      ldexp(fmax(stats.progress - FIRST_PROGRESS, 0), 2 * level_within_reach(viewer));
  stats.progress = fmin(FIRST_PROGRESS + done, LAST_PROGRESS);
  if (viewer->sent.has_backlog)
    stats.progress -= iso_sender_backlog(viewer->sender) * (stats.progress - viewer->progress);
  else
    viewer->progress = stats.progress = viewer->settled ? 1 : stats.progress;
  stats.settled = viewer->settled;
  stats.converged = stats.converged && viewer->settled;
  stats.short_of_memory = stats.short_of_memory || (stats.settled && !stats.converged);
  return stats;
}

static iso_status take_step(iso_viewer *viewer, iso_coding coding, iso_step_reply *reply) {
  iso_cursor *cursor = viewer->lease.cursor;
  const int64_t read_before = bytes_read_by(cursor);
  iso_status status = configure(viewer);
  if (status == ISO_OK)
    status = refine(viewer);
  if (status == ISO_OK && is_worth_sending(viewer))
    status = send(viewer, coding, &reply->message);
  if (status != ISO_OK)
    return status;
  ++viewer->view_steps;
  if (viewer->settled && !has_settled_before(viewer))
    viewer->settled_views[viewer->settled_view_count++ % ISO_REMEMBERED_VIEWS] =
        hash_of_view(&viewer->request);
  reply->stats = stats_of_page(viewer);
  reply->whole = viewer->whole;
  reply->bytes_read = viewer->bytes_read += bytes_read_by(cursor) - read_before;
  /* A step that is damaged, or past the end, is no concern until someone goes there. */
  if (cursor && viewer->settled && viewer->next_step > 0) {
    (void)iso_cursor_fetch_ahead(cursor, viewer->next_step - 1);
    viewer->next_step = 0;
  }
  return ISO_OK;
}

iso_verdict iso_viewer_step(iso_viewer *viewer, iso_open_steps *steps, iso_coding coding,
                            iso_step_reply *reply) {
  iso_status status = resume(viewer, steps);
  if (status == ISO_OK)
    status = take_step(viewer, coding, reply);
  return iso_verdict_of(status, iso_cause_of_failure(steps, &viewer->lease));
}
