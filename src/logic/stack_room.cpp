#include "quasar/logic/stack_room.hpp"

#include <pthread.h>

#include <cstdint>
#include <exception>
#include <new>

namespace quasar {
namespace {

/// Only the pages that are touched take memory.
constexpr std::size_t new_stack_bytes = std::size_t{32} << 20U;
/// What a thread's own records and thread-local variables may take of its stack.
constexpr std::size_t thread_overhead = std::size_t{1} << 20U;

/// Addresses. Stacks grow downwards on every supported processor.
struct Extent {
  std::uintptr_t low = 0;
  std::uintptr_t high = 0;
};

thread_local std::optional<Extent> known_extent;

std::uintptr_t here() { return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)); }

Extent ask_for_extent() {
  Extent extent;
#if defined(__linux__)
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return extent;
  void* low = nullptr;
  std::size_t size = 0;
  if (pthread_attr_getstack(&attributes, &low, &size) == 0) {
    extent.low = reinterpret_cast<std::uintptr_t>(low);
    extent.high = extent.low + size;
  }
  pthread_attr_destroy(&attributes);
#endif
  return extent;
}

struct Job {
  const std::function<void()>* work;
  std::exception_ptr failure;
};

void* perform(void* argument) {
  Job& job = *static_cast<Job*>(argument);
  known_extent = Extent{here() - (new_stack_bytes - thread_overhead), here()};
  try {
    (*job.work)();
  } catch (...) {
    job.failure = std::current_exception();
  }
  return nullptr;
}

}  // namespace

std::size_t stack_left() {
  if (!known_extent) known_extent = ask_for_extent();
  // A coroutine's stack lies outside its thread's.
  const std::uintptr_t place = here();
  return place > known_extent->low && place <= known_extent->high ? place - known_extent->low : 0;
}

// POSIX has a new thread inherit the floating-point environment.
void run_on_new_stack(const std::function<void()>& work) {
  Job job{&work, nullptr};
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0) throw std::bad_alloc();
  pthread_t thread{};
  const bool started = pthread_attr_setstacksize(&attributes, new_stack_bytes) == 0 &&
                       pthread_create(&thread, &attributes, perform, &job) == 0;
  pthread_attr_destroy(&attributes);
  if (!started) throw std::bad_alloc();
  pthread_join(thread, nullptr);
  if (job.failure) std::rethrow_exception(job.failure);
}

}  // namespace quasar
