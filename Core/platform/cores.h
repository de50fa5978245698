/* The cores that this process may use. */
#ifndef ISO_PLATFORM_CORES_H
#define ISO_PLATFORM_CORES_H

#include "platform/threads.h"

long iso_cores_online(void);

/* Those that the user or a launcher has given to the process. They are more than the calling
 * thread's own if an OpenMP runtime has bound that to one of them. */
long iso_cores_allowed(void);

/* Lets a thread that the caller has started run on all of those. */
void iso_thread_unbind(iso_thread thread);

#endif
