/* Shared libraries that may be absent. */
#ifndef ISO_PLATFORM_LIBRARY_H
#define ISO_PLATFORM_LIBRARY_H

typedef void iso_function(void);

/* NULL if it cannot be loaded. It is never unloaded, as its threads may outlive any user. */
void *iso_load_library(const char *name);
iso_function *iso_find_function(void *library, const char *name);

#endif
