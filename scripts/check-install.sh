#!/usr/bin/env bash
# Installs the last commit outside the checkout, in each way that is named, and runs the demo and a decode there.
#   scripts/check-install.sh [start] [pack] [global] [git] [docker]
# "docker" runs the npm steps and the copies of docker/Dockerfile in a folder, so it needs no engine.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet "$checkout" "$work/source"

# npm 12 runs only the install scripts that are allowed. It knows dibit by its source, not by its name.
install_from() {
  echo "{\"private\":true,\"allowScripts\":{\"$1\":true,\"better-sqlite3\":true,\"speaker\":true}}" >package.json
  npm install --allow-git=root "$1"
}

link_command() {
  mkdir -p node_modules/.bin
  ln -s "$1" node_modules/.bin/dibit
}

install_start() {
  git clone --quiet "$work/source" clone
  npm start --prefix clone -- demo --seconds 1 --port 0
  link_command "$PWD/clone/dist/cli/main.js"
}

tarball() {
  compgen -G "$work/dibit-*.tgz" || echo "$work/$(cd "$work/source" && npm pack --silent --pack-destination "$work")"
}

install_pack() {
  install_from "file:$(tarball)"
}

install_global() {
  npm install --global --prefix prefix --allow-scripts="$(tarball),better-sqlite3,speaker" "$(tarball)"
  link_command "$PWD/prefix/bin/dibit"
}

install_git() {
  install_from "git+file://$work/source"
}

# COPY, as far as the Dockerfile uses it: into the folder given, from the checkout or from the build stage.
copy() {
  local into=$1 from=$work/source
  shift
  [[ $1 == --from=build ]] && from=$work/stage && shift
  local target=${*: -1}
  [[ $target == /* ]] && return
  for pattern in "${@:1:$#-1}"; do
    for path in "$from"/${pattern#/opt/dibit/}; do
      mkdir -p "$into/$target"
      if [[ -d $path ]]; then cp -a "$path/." "$into/$target"; else cp -a "$path" "$into/$target"; fi
    done
  done
}

install_docker() {
  local stage="" instruction rest words
  # Without -r, read joins the lines that end in a backslash.
  while read instruction rest; do
    case "$instruction $rest" in
      FROM*" AS build") stage=$work/stage ;;
      FROM*) stage=$PWD/image ;;
      COPY*) read -ra words <<<"$rest" && copy "$stage" "${words[@]}" ;;
      RUN*npm*) (cd "$stage" && sh -c "$rest" </dev/null) ;;
    esac
  done <"$work/source/docker/Dockerfile"
  link_command "$stage/dist/cli/main.js"
}

try_it() {
  local dibit=node_modules/.bin/dibit address=""
  echo '{ station: { mode: direct, id: 1, colourCode: 1 }, send: [{ kind: message, destination: 2, text: Hello }] }' >hello.yaml
  $dibit encode hello.yaml --out hello.cf32 --rate 48k >&2
  $dibit decode hello.cf32 --rate 48k | grep '"Hello"' >&2
  $dibit demo --seconds 20 --port 0 >demo.txt &
  until address=$(grep -o 'http://[0-9.:]*' demo.txt) && grep -q call.end demo.txt; do
    kill -0 $! && sleep 0.2
  done
  sleep 1
  node --input-type=module --eval '
    for (const [path, wanted] of [["/", "<html"], ["/assets/main.js", "Preact"], ["/v1/history/calls", ".wav"]]) {
      const text = await (await fetch(process.argv[1] + path)).text();
      if (!text.includes(wanted)) throw new Error(`${path} gave ${text.slice(0, 200)}`);
    }' "$address"
  kill $!
  wait $!
}

(($#)) || set -- start pack global git docker
for way; do
  mkdir "$work/$way"
  cd "$work/$way"
  "install_$way" >&2
  try_it
  [[ ! -d node_modules/dibit ]] || node --input-type=module --eval 'import { DibitClient } from "dibit";'
  echo "$way: dibit demo and dibit decode work (at $SECONDS s)."
done
