# yaml-language-server: $schema=../../docs/plan.schema.json
version: 1
part: block

features:
  A: { type: plane, file: A.csv, nominal: { point: [0, 0, 0], direction: [0, 0, -1] } }
  B: { type: plane, file: B.csv, nominal: { point: [0, 0, 0], direction: [0, -1, 0] } }
  C: { type: plane, file: C.csv, nominal: { point: [0, 0, 0], direction: [-1, 0, 0] } }
  top: { type: plane, file: top.csv, nominal: { point: [0, 0, 30], direction: [0, 0, 1] } }
  hole:
    type: cylinder
    file: hole.csv
    internal: true
    size: [10, 10.1]
    nominal: { point: [40, 25, 30], direction: [0, 0, 1], diameter: 10 }
  bolt1:
    <<: &bolt { type: cylinder, internal: true }
    file: bolt1.csv
    nominal: { point: [20, 15, 30], direction: [0, 0, 1], diameter: 6 }
  bolt2: { <<: *bolt, file: bolt2.csv, nominal: { point: [80, 15, 30], direction: [0, 0, 1], diameter: 6 } }
  bolt3: { <<: *bolt, file: bolt3.csv, nominal: { point: [80, 45, 30], direction: [0, 0, 1], diameter: 6 } }
  bolt4: { <<: *bolt, file: bolt4.csv, nominal: { point: [20, 45, 30], direction: [0, 0, 1], diameter: 6 } }

checks:
  - { name: base flatness, feature: A, spec: "flatness | 0.02" }
  - name: top face
    feature: top
    spec:
      - "position | 0.1 | A"
      - "parallelism | 0.02 | A"
  - { name: hole size, feature: hole, size: true }
  - { name: hole form, feature: hole, spec: "cylindricity | 0.02" }
  - { name: hole position, feature: hole, spec: "position | ⌀0.1 Ⓜ | A | B | C" }
  - { name: bolt pattern, feature: [bolt1, bolt2, bolt3, bolt4], spec: "4× position | ⌀0.05 CZ | A" }
