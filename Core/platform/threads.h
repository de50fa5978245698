/* Threads, locks and one-time initialisation, from the operating system. */
#ifndef ISO_PLATFORM_THREADS_H
#define ISO_PLATFORM_THREADS_H

#include <pthread.h>
#include <stdbool.h>

typedef pthread_t iso_thread;
typedef pthread_mutex_t iso_mutex;
typedef pthread_cond_t iso_condition;
typedef pthread_once_t iso_once;

/* Initialisers for those in static storage. */
#define ISO_MUTEX_INIT PTHREAD_MUTEX_INITIALIZER
#define ISO_CONDITION_INIT PTHREAD_COND_INITIALIZER
#define ISO_ONCE_INIT PTHREAD_ONCE_INIT

void iso_mutex_init(iso_mutex *mutex);
void iso_mutex_destroy(iso_mutex *mutex);
void iso_mutex_lock(iso_mutex *mutex);
bool iso_mutex_try_lock(iso_mutex *mutex);
void iso_mutex_unlock(iso_mutex *mutex);

void iso_condition_init(iso_condition *condition);
void iso_condition_wait(iso_condition *condition, iso_mutex *mutex);
void iso_condition_broadcast(iso_condition *condition);

void iso_call_once(iso_once *once, void (*function)(void));

/* The new thread takes no signals, since the application's handlers expect its own threads.
 * Returns false if the system has no thread to give. */
bool iso_thread_start(iso_thread *thread, void *(*run)(void *), void *argument);
void iso_thread_join(iso_thread thread);
void iso_thread_yield(void);

/* Has the child of every later fork call the function first. */
void iso_on_fork(void (*in_child)(void));

#endif
