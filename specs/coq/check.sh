#!/bin/sh
# Checks every proof with Coq 8.16, and prints the axioms that the theorems rest on.
# It works on a copy, so that nothing is left beside the sources.
set -eu
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
cp -R "$(dirname "$0")/." "$copy"
cd "$copy"

# In the order of reading: each file needs only those before it.
for file in Definitions.v proofs/Plane.v proofs/Distance.v proofs/Angles.v proofs/Cells.v \
    proofs/Optimum.v proofs/Stop.v proofs/Walk.v proofs/Example.v proofs/Hypotheses.v Theorems.v
do
    echo "Checking $file"
    coqc -q -R . Aloc "$file"
done
echo "Coq accepts every proof."
