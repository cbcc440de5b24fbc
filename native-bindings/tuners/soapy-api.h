// The part of SoapySDR 0.8's C interface that dibit needs.
#pragma once

#include "library.h"

namespace dibit::soapy {

constexpr char kDeviceName[] = "SoapySDR device";

constexpr int kTx = 0, kRx = 1;
constexpr int kTimeout = -1, kCorruption = -3, kOverflow = -4, kTimeError = -6, kUnderflow = -7;
constexpr int kEndBurst = 2, kHasTime = 4;

struct Device;
struct Stream;

struct Range {
  double minimum, maximum, step;
};

struct Kwargs {
  size_t size;
  char **keys, **values;
};

struct ArgInfo {
  char *key, *value, *name, *description, *units;
  int type;
  Range range;
  size_t option_count;
  char **options, **option_names;
};

// A per-channel function. Its first arguments are the device, direction and channel.
template <typename Result, typename... Rest>
using ChannelFunction = Result (*)(Device*, int, size_t, Rest...);

struct Api : Library {
  using Library::Library;
  void (*free)(void*) = Find("SoapySDR_free");
  const char* (*error_text)(int) = Find("SoapySDR_errToStr");
  const char* (*last_error)() = Find("SoapySDRDevice_lastError");
  void (*clear_strings)(char***, size_t) = Find("SoapySDRStrings_clear");
  void (*clear_kwargs_list)(Kwargs*, size_t) = Find("SoapySDRKwargsList_clear");
  void (*clear_arg_info_list)(ArgInfo*, size_t) = Find("SoapySDRArgInfoList_clear");
  const char* (*kwargs_get)(const Kwargs*, const char*) = Find("SoapySDRKwargs_get");
  Kwargs* (*enumerate)(const char*, size_t*) = Find("SoapySDRDevice_enumerateStrArgs");
  Device* (*make)(const char*) = Find("SoapySDRDevice_makeStrArgs");
  int (*unmake)(Device*) = Find("SoapySDRDevice_unmake");
  ArgInfo* (*get_setting_info)(Device*, size_t*) = Find("SoapySDRDevice_getSettingInfo");
  int (*write_setting)(Device*, const char*, const char*) = Find("SoapySDRDevice_writeSetting");

  ChannelFunction<char**, size_t*> list_antennas = Find("SoapySDRDevice_listAntennas");
  ChannelFunction<int, const char*> set_antenna = Find("SoapySDRDevice_setAntenna");
  ChannelFunction<Range*, size_t*> get_rate_range = Find("SoapySDRDevice_getSampleRateRange");
  ChannelFunction<int, double> set_rate = Find("SoapySDRDevice_setSampleRate");
  ChannelFunction<double> get_rate = Find("SoapySDRDevice_getSampleRate");
  ChannelFunction<bool> has_correction = Find("SoapySDRDevice_hasFrequencyCorrection");
  ChannelFunction<int, double> set_correction = Find("SoapySDRDevice_setFrequencyCorrection");
  ChannelFunction<int, double, const Kwargs*> set_frequency = Find("SoapySDRDevice_setFrequency");
  ChannelFunction<bool> has_gain_mode = Find("SoapySDRDevice_hasGainMode");
  ChannelFunction<int, bool> set_gain_mode = Find("SoapySDRDevice_setGainMode");
  ChannelFunction<Range> get_gain_range = Find("SoapySDRDevice_getGainRange");
  ChannelFunction<int, double> set_gain = Find("SoapySDRDevice_setGain");
  ChannelFunction<char**, size_t*> list_gains = Find("SoapySDRDevice_listGains");
  ChannelFunction<Range, const char*> get_stage_range = Find("SoapySDRDevice_getGainElementRange");
  ChannelFunction<int, const char*, double> set_stage = Find("SoapySDRDevice_setGainElement");
  ChannelFunction<Range*, size_t*> get_bandwidth_range = Find("SoapySDRDevice_getBandwidthRange");
  ChannelFunction<double> get_bandwidth = Find("SoapySDRDevice_getBandwidth");
  ChannelFunction<int, double> set_bandwidth = Find("SoapySDRDevice_setBandwidth");

  Stream* (*setup_stream)(Device*, int, const char*, const size_t*, size_t,
                          const Kwargs*) = Find("SoapySDRDevice_setupStream");
  int (*activate)(Device*, Stream*, int, long long, size_t) = Find("SoapySDRDevice_activateStream");
  int (*read)(Device*, Stream*, void* const*, size_t, int*, long long*, long) = Find("SoapySDRDevice_readStream");
  int (*deactivate)(Device*, Stream*, int, long long) = Find("SoapySDRDevice_deactivateStream");
  int (*close_stream)(Device*, Stream*) = Find("SoapySDRDevice_closeStream");

  std::string Reason(int result) const { return *last_error() ? last_error() : error_text(result); }
};

struct TransmitApi : Library {
  using Library::Library;
  size_t (*channel_count)(Device*, int) = Find("SoapySDRDevice_getNumChannels");
  ChannelFunction<bool> is_full_duplex = Find("SoapySDRDevice_getFullDuplex");
  ChannelFunction<double> get_frequency = Find("SoapySDRDevice_getFrequency");
  bool (*has_time)(Device*, const char*) = Find("SoapySDRDevice_hasHardwareTime");
  int (*write)(Device*, Stream*, const void* const*, size_t, int*, long long,
               long) = Find("SoapySDRDevice_writeStream");
  int (*read_status)(Device*, Stream*, size_t*, int*, long long*, long) = Find("SoapySDRDevice_readStreamStatus");
};

}  // namespace dibit::soapy
