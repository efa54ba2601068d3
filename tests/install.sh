#!/bin/bash
# Installs the committed source from a git URL by cargo and by pip, and from the `cargo package` archive, and uses
# each command outside the checkout as a new user would.
#
#     tests/install.sh [OPTIONS FOR CARGO INSTALL, such as --debug]
#
# The builds share the checkout's target directory, or CARGO_TARGET_DIR, so dependencies compile once.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}

try_out() (
    binary=$work/$1/bin/ratiofront
    mkdir "$work/$1/desk"
    cd "$work/$1/desk"
    "$binary" examples >examples.txt
    awk '/^  / { print $1 }' examples.txt | while read -r name; do
        "$binary" examples "$name" --quiet >/dev/null
        # One example is infeasible on purpose.
        "$binary" check "$name.toml" >/dev/null || (($? == 4))
    done
    "$binary" sweep monsof-1.toml --quiet
    for file in table.csv front.csv run.json front.svg front.png report.html; do
        test -s "output/monsof-1/$file"
    done
    "$binary" pick output/monsof-1 >/dev/null

    "$binary" completions bash >completions.bash
    offered=$(bash -c '. ./completions.bash; COMP_WORDS=(ratiofront sw) COMP_CWORD=1
        _ratiofront ratiofront sw ratiofront; echo "${COMPREPLY[*]}"')
    test "$offered" = sweep
    echo "ok: installed from the $1"
)

# A clone has a branch at the checkout's commit even where the checkout itself is detached.
git -c advice.detachedHead=false -c init.defaultBranch=main clone --quiet "$root" "$work/source"
git -C "$work/source" checkout --quiet -B installed
cargo install --quiet --locked --root "$work/repository" --git "file://$work/source" --branch installed "$@"
try_out repository

python3 -m venv "$work/package"
"$work/package/bin/pip" install --quiet --disable-pip-version-check "git+file://$work/source@installed"
try_out package
(cd "$work/package/desk" && ../bin/python -c 'import ratiofront as rf; assert rf.load("output/monsof-1").complete')

(cd "$work/source" && cargo package --quiet --locked --no-verify --target-dir "$work/target")
tar -xzf "$work"/target/package/ratiofront-*.crate -C "$work"
rm -rf "$work/source"
cargo install --quiet --locked --root "$work/archive" --path "$work"/ratiofront-* "$@"
try_out archive
