#include "tones.h"

#include <string_view>

namespace dibit::vocoder {
namespace {

constexpr double kSampleRate = 8000;

constexpr int kLevelBits[] = {6, 7, 8, 9, 10, 11, 44};
// The tone ID is sent four times. This first copy is the only one fully protected by FEC.
constexpr int kToneIdBits[] = {12, 13, 14, 15, 16, 17, 18, 19};

// In Hz. Zero for none.
using Frequencies = std::array<double, 2>;

constexpr std::string_view kKeysById = "0123456789ABCD*#", kKeysByPlace = "123A456B789C*0#D";
struct Keypad {
  double rows[4], columns[4];

  Frequencies operator[](int key) const {
    const size_t place = kKeysByPlace.find(kKeysById[key]);
    return {rows[place / 4], columns[place % 4]};
  }
};
constexpr Keypad kDtmf{{697, 770, 852, 941}, {1209, 1336, 1477, 1633}};
constexpr Keypad kKnox{{606, 672, 743, 820}, {1052, 1162, 1279, 1430}};
constexpr Frequencies kCallProgress[] = {{350, 440}, {440, 480}, {480, 620}, {350, 490}};

std::optional<Frequencies> FrequenciesOf(int id) {
  if (id >= 5 && id <= 122) return Frequencies{31.25 * id, 0};
  if (id >= 128 && id <= 143) return kDtmf[id - 128];
  if (id >= 144 && id <= 159) return kKnox[id - 144];
  if (id >= 160 && id <= 163) return kCallProgress[id - 160];
  if (id == 255) return Frequencies{};
  return std::nullopt;
}

}  // namespace

std::optional<Tone> ReadTone(uint64_t bits) {
  const auto frequencies = FrequenciesOf(ReadField(bits, kToneIdBits));
  if (!frequencies) return std::nullopt;
  const float amplitude = 32768 * std::pow(10, 0.03555 * (ReadField(bits, kLevelBits) - 127));
  const auto sine = [&](double hertz) { return Sine{hertz ? amplitude : 0, float(kTwoPi * hertz / kSampleRate)}; };
  return Tone{sine((*frequencies)[0]), sine((*frequencies)[1])};
}

}  // namespace dibit::vocoder
