// Tells which build of the kernels this CPU can run. It is an addon of its own, so that only that build must exist.
#include <node_api.h>

namespace {

bool HasAvx2() {
#ifdef __x86_64__
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi");
#else
  return false;
#endif
}

}  // namespace

NAPI_MODULE_INIT() {
  napi_value has_avx2;
  napi_get_boolean(env, HasAvx2(), &has_avx2);
  napi_set_named_property(env, exports, "hasAvx2", has_avx2);
  return exports;
}
