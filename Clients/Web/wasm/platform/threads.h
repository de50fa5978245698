/* Stands in for Core's header of this name, in a module that has one thread. */
#ifndef ISO_PLATFORM_THREADS_H
#define ISO_PLATFORM_THREADS_H

#include <stdbool.h>

typedef bool iso_once;
#define ISO_ONCE_INIT false

static inline void iso_call_once(iso_once *once, void (*function)(void)) {
  if (!*once)
    function();
  *once = true;
}

static inline void iso_thread_yield(void) {}

#endif
