#include "engine/resolvers/pixel_resolver.h"

struct iso_pixel_resolver {
  const iso_request *request;
  const iso_surface_set *surfaces;
  iso_caster *caster;
  iso_image *images[2];
  iso_image *shown; /* one of those, or NULL */
  iso_image *cast;  /* the one of the pass under way, or NULL */
  bool is_current;
  iso_handover handover;
  int64_t rays;
};

iso_pixel_resolver *iso_pixel_resolver_create(const iso_request *request,
                                              const iso_surface_set *surfaces) {
  iso_pixel_resolver *resolver = iso_alloc(1, sizeof *resolver);
  if (resolver)
    *resolver = (iso_pixel_resolver){.request = request, .surfaces = surfaces};
  return resolver;
}

void iso_pixel_resolver_destroy(iso_pixel_resolver *resolver) {
  if (resolver)
    iso_pixel_resolver_release(resolver);
  iso_free(resolver);
}

void iso_pixel_resolver_hide(iso_pixel_resolver *resolver) {
  resolver->shown = resolver->cast = NULL;
}

void iso_pixel_resolver_release(iso_pixel_resolver *resolver) {
  iso_pixel_resolver_hide(resolver);
  iso_caster_destroy(resolver->caster);
  iso_image_destroy(resolver->images[0]);
  iso_image_destroy(resolver->images[1]);
  resolver->caster = NULL;
  resolver->images[0] = resolver->images[1] = NULL;
}

static iso_status begin_cast(const iso_pixel_resolver *resolver, iso_caster *caster,
                             iso_image *image, iso_image_options options) {
  const iso_request *request = resolver->request;
  if (!caster || !image || !iso_image_clear(image, resolver->surfaces, options))
    return ISO_OUT_OF_MEMORY;
  return iso_caster_begin(caster, &(iso_cast){resolver->surfaces, iso_request_planes(request),
                                              image, request->reading.gathered});
}

iso_status iso_pixel_resolver_begin(iso_pixel_resolver *resolver, int level,
                                    iso_handover handover) {
  const iso_request *request = resolver->request;
  if (handover == ISO_AS_THEY_COME)
    resolver->shown = NULL;
  /* The first is for exact images if it can be, so that previews need not reshape its buckets. */
  const int preferred = level > 0;
  iso_image **image = &resolver->images[preferred];
  if (*image && *image == resolver->shown)
    image = &resolver->images[!preferred];
  *image = *image ? *image : iso_image_create();
  resolver->caster = resolver->caster ? resolver->caster : iso_caster_create();
  resolver->handover = handover;
  const iso_status status = begin_cast(
      resolver, resolver->caster, *image,
      (iso_image_options){request->camera, level, request->casting.layers,
                          (size_t)request->casting.peels, request->casting.carries_normals,
                          iso_format_of_parts(request->parts, request->part_count)});
  resolver->cast = status == ISO_OK ? *image : NULL;
  return status;
}

static iso_status show_cast(iso_pixel_resolver *resolver) {
  if (!iso_image_lay_out(resolver->cast))
    return ISO_OUT_OF_MEMORY;
  resolver->shown = resolver->cast;
  resolver->is_current = true;
  return ISO_OK;
}

iso_status iso_pixel_resolver_advance(iso_pixel_resolver *resolver, bool *done) {
  /* New hits outdate the layout of an image that shows as they come. */
  if (resolver->shown == resolver->cast)
    resolver->shown = NULL;
  const int64_t rays = iso_caster_progress(resolver->caster).rays;
  const iso_status status = iso_caster_advance(resolver->caster, done);
  resolver->rays += iso_caster_progress(resolver->caster).rays - rays;
  return status == ISO_OK && *done ? show_cast(resolver) : status;
}

iso_status iso_pixel_resolver_update(iso_pixel_resolver *resolver) {
  return resolver->handover == ISO_AS_THEY_COME ? show_cast(resolver) : ISO_OK;
}

double iso_pixel_resolver_progress(const iso_pixel_resolver *resolver) {
  return iso_caster_progress(resolver->caster).share;
}

/* Lists have room to spare, and a preview may show meanwhile. */
bool iso_pixel_resolver_exceeds_limit(const iso_pixel_resolver *resolver) {
  const size_t hit_size = 2 * (sizeof(iso_hit) + iso_hit_value_size(resolver->cast));
  return resolver->cast->options.layers && (size_t)iso_caster_progress(resolver->caster).hits >
                                               resolver->request->memory_limit / hit_size;
}

const iso_image *iso_pixel_resolver_image(const iso_pixel_resolver *resolver) {
  return resolver->shown;
}

int iso_pixel_resolver_level(const iso_pixel_resolver *resolver) {
  return resolver->shown && resolver->is_current ? resolver->shown->info.level : ISO_NOTHING_SHOWN;
}

void iso_pixel_resolver_outdate(iso_pixel_resolver *resolver) {
  resolver->is_current = false;
}

int64_t iso_pixel_resolver_rays(const iso_pixel_resolver *resolver) {
  return resolver->rays;
}

void iso_pixel_resolver_reset_rays(iso_pixel_resolver *resolver) {
  resolver->rays = 0;
}

iso_status iso_pixel_resolver_pick(const iso_pixel_resolver *resolver, const iso_camera *camera,
                                   iso_image **image) {
  iso_image_options options = {.camera = *camera};
  memcpy(options.format.shift, resolver->request->shift, sizeof options.format.shift);
  iso_caster *caster = iso_caster_create();
  iso_image *made = iso_image_create();
  iso_status status = begin_cast(resolver, caster, made, options);
  for (bool done = false; status == ISO_OK && !done;)
    status = iso_caster_advance(caster, &done);
  iso_caster_destroy(caster);
  if (status == ISO_OK && !iso_image_lay_out(made))
    status = ISO_OUT_OF_MEMORY;
  if (status != ISO_OK)
    iso_image_destroy(made);
  *image = status == ISO_OK ? made : NULL;
  return status;
}
