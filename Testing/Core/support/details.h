/* Random levels of detail, and what it takes to judge their surfaces. */
#ifndef ISO_TEST_DETAILS_H
#define ISO_TEST_DETAILS_H

#include "viewers.h"

/* With sides of at most that many samples, which end on, just past and between bricks' faces. */
iso_volume awkward_volume(shape *function, int64_t longest);

/* Sets the outermost samples to -1, which closes every surface above that. */
iso_volume closed(iso_volume volume);

iso_detail random_levels(void);
iso_detail random_focus(const iso_volume *volume);
iso_detail random_detail(const iso_volume *volume); /* of any kind that needs no camera */

/* Gives the detail to the engine, and makes the whole mesh of its one part again. */
void set_detail(viewer *of, const iso_volume *volume, double isovalue, iso_detail detail);

/* The drawn patches, with points at one position made one. It has only points and corners. */
surface welded_scene(const iso_scene *scene);
surface welded_surfaces(const surface *parts, size_t count);

/* The points of one surface that the other has at exactly the same position. */
bool *points_also_in(const surface *of, const surface *other);

/* Only the triangles, in new memory, with room for that many. */
surface triangle_soup(int64_t most);
void add_triangle(surface *soup, vector a, vector b, vector c);

#endif
