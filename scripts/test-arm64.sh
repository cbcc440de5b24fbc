#!/usr/bin/env bash
# Builds the kernels for 64-bit ARM, and runs their tests under qemu-user, so that the NEON code has run.
# Needs Debian's g++-aarch64-linux-gnu and qemu-user. Debian 13's Node for arm64 is unpacked into a cache, not installed.
set -euo pipefail
cd "$(dirname "$0")/.."

root=${XDG_CACHE_HOME:-$HOME/.cache}/dibit/arm64
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT

unpack_node() {
  local apt=$copy/apt
  mkdir -p "$apt"/{lists,archives}/partial "$root"
  touch "$apt/status"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] http://deb.debian.org/debian trixie main" >"$apt/sources.list"
  local options=(-qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Acquire::Languages=none
    -o APT::Sandbox::User="$(id -un)" -o Dir::State="$apt" -o Dir::State::status="$apt/status" -o Dir::Cache="$apt"
    -o Dir::Etc::SourceList="$apt/sources.list" -o Dir::Etc::SourceParts=/dev/null)
  apt-get "${options[@]}" update
  apt-get "${options[@]}" install --download-only --no-install-recommends -y nodejs
  for package in "$apt"/archives/*.deb; do dpkg-deb -x "$package" "$root"; done
  # The last step, so that an interrupted download is repeated.
  ln -s usr/lib "$root/lib"
}
[[ -L $root/lib ]] || unpack_node

include=(-I"$(node -p "path.resolve(process.execPath, '../../include/node')")" -Inode_modules/node-addon-api)
flags=(-std=c++17 -fPIC -O3 -fno-math-errno -fno-trapping-math -ffp-contract=fast -Wall -Wextra -Werror -Wno-psabi -DNAPI_CPP_EXCEPTIONS -DNODE_ADDON_API_CPP_EXCEPTIONS_ALL)
addons=$copy/native-bindings/build/Release
mkdir -p "$addons"
compile() { aarch64-linux-gnu-g++ "${flags[@]}" "${include[@]}" "$@"; }
compile -shared native-bindings/cpu.cc -o "$addons/cpu.node"
# The bindings take the longest, and need no optimising.
compile -O0 -c native-bindings/units/bindings.cc -o "$copy/bindings.o" &
for source in native-bindings/units/{dsp,fec,vocoder}.cc native-bindings/kernels/demod/*.cc; do
  compile -c "$source" -o "$copy/$(basename "$source" .cc).o"
done
wait $!
compile -shared "$copy"/*.o -o "$addons/kernels.node"

# Vitest itself runs on the host, and starts its workers with the emulated Node.
cp -r package.json src test bench "$copy"
ln -s "$PWD/node_modules" "$copy/node_modules"
printf '#!/bin/sh\nexec qemu-aarch64 -L "%s" "%s/usr/bin/node" "$@"\n' "$root" "$root" >"$copy/node"
chmod +x "$copy/node"
cat >"$copy/vitest.config.ts" <<END
process.execPath = "$copy/node";
export default { test: { isolate: false, testTimeout: 120_000, hookTimeout: 120_000 } };
END
cd "$copy"
npx vitest run --maxWorkers="$(nproc)" test/native test/dmr/fec/codes test/rx/slots
