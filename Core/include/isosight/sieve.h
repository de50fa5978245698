/* Culls finer than a brick: of a scene's drawn patches, it keeps the triangles that may own a
 * sample of one picture. That pays where drawing costs more than this does, as in software. */
#ifndef ISOSIGHT_SIEVE_H
#define ISOSIGHT_SIEVE_H

#include <isosight/engine.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct iso_sieve iso_sieve;

iso_status iso_sieve_create(iso_sieve **sieve);
void iso_sieve_destroy(iso_sieve *sieve);

/* For opaque triangles, and a renderer that snaps their vertices to 1/256 pixel or finer. */
iso_status iso_sieve_run(iso_sieve *sieve, const iso_scene *scene, const iso_camera *camera);

/* These are about the last run, whose scene must be as it was. */

/* The triangles kept of the drawn patches before that one, which may be one past the last. */
int64_t iso_sieve_kept_before(const iso_sieve *sieve, size_t patch);

/* Writes three indices for each kept triangle, in order: its corners, plus its patch's base. */
void iso_sieve_write(const iso_sieve *sieve, const uint32_t *bases, uint32_t *indices);

#ifdef __cplusplus
}
#endif
#endif
