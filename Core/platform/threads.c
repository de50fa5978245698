#include "platform/threads.h"

#include <sched.h>
#include <signal.h>

void iso_mutex_init(iso_mutex *mutex) {
  pthread_mutex_init(mutex, NULL);
}

void iso_mutex_destroy(iso_mutex *mutex) {
  pthread_mutex_destroy(mutex);
}

void iso_mutex_lock(iso_mutex *mutex) {
  pthread_mutex_lock(mutex);
}

bool iso_mutex_try_lock(iso_mutex *mutex) {
  return pthread_mutex_trylock(mutex) == 0;
}

void iso_mutex_unlock(iso_mutex *mutex) {
  pthread_mutex_unlock(mutex);
}

void iso_condition_init(iso_condition *condition) {
  pthread_cond_init(condition, NULL);
}

void iso_condition_wait(iso_condition *condition, iso_mutex *mutex) {
  pthread_cond_wait(condition, mutex);
}

void iso_condition_broadcast(iso_condition *condition) {
  pthread_cond_broadcast(condition);
}

void iso_call_once(iso_once *once, void (*function)(void)) {
  pthread_once(once, function);
}

bool iso_thread_start(iso_thread *thread, void *(*run)(void *), void *argument) {
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  const bool started = pthread_create(thread, NULL, run, argument) == 0;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return started;
}

void iso_thread_join(iso_thread thread) {
  pthread_join(thread, NULL);
}

void iso_thread_yield(void) {
  sched_yield();
}

void iso_on_fork(void (*in_child)(void)) {
  (void)pthread_atfork(NULL, NULL, in_child);
}
