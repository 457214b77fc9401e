# yaml-language-server: $schema=../../docs/plan.schema.json
part: flange

features:
  A: { type: plane, file: face.csv, nominal: { point: [0, 0, 0], direction: [0, 0, -1] } }
  B:
    type: cylinder
    file: bore.csv
    internal: true
    size: [40, 40.025]
    nominal: { point: [0, 0, 0], direction: [0, 0, 1] }
  P:
    type: cylinder
    file: bolts.csv # all six holes, in any order
    internal: true
    size: [9, 9.2]
    nominal: { point: [45, 0, 0], direction: [0, 0, 1] }
    pattern: { count: 6, about: [0, 0, 0] }
  dowel:
    { type: cylinder, file: dowel.csv, internal: true, nominal: { point: [38.971, 22.5, 0], direction: [0, 0, 1] } }

checks:
  - { name: face, feature: A, spec: "flatness | 0.02" }
  - { name: bore, feature: B, spec: "perpendicularity | ⌀0.02 Ⓜ | A" }
  - { name: bolt holes, feature: P, size: true }
  - { name: bolt circle, feature: P, spec: "6× position | ⌀0.15 CZ Ⓜ | A | B Ⓜ" }
  - { name: dowel, feature: dowel, spec: "position | ⌀0.1 | A | P-P" }
