#!/usr/bin/env bash
# Installs a build, moves the result, and uses it through CMake and through pkg-config.
# usage: install_test.sh BUILD_DIRECTORY LIBDIR CXX
set -euxo pipefail
here=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

cmake --install "$1" --prefix "$scratch/installed"
mv installed moved
moved/bin/qw info

cmake -S "$here/consumer" -B consumer -DCMAKE_PREFIX_PATH="$scratch/moved" -DCMAKE_CXX_COMPILER="$3"
cmake --build consumer
consumer/app

read -ra flags < <(PKG_CONFIG_PATH=moved/$2/pkgconfig pkg-config --cflags --libs --static quarterwave)
"$3" -std=c++17 "$here/../../examples/quick_start.cpp" "${flags[@]}" -Wl,-rpath,"$scratch/moved/$2" -o app
./app
