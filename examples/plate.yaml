# A lapped valve plate on a rotary table, with three probes on each face. Lengths are in millimetres.
# Try it without hardware:  formgauge station examples/plate.yaml --simulate
part: Valve plate

station:
  name: Lapping 1
  probes:
    # Each line has the table's angle and six readings in micrometres, such as 127.5;1.84;-0.62;3.10;0.41;0.77;-1.20
    head: { serial: COM3, baud: 115200, format: pattern, pattern: "{angle};{1};{2};{3};{4};{5};{6}", unit: um }

# Each probe traces one circle on its face. radius is where it stands, and z the face's height at reading 0.
# Flatness compares one probe with another, so each is zeroed on a flat master.
features:
  A:
    type: plane
    outward: [0, 0, -1] # the lower face. Readings are heights, so its probes are inverted.
    source:
      probe: head
      z: 0
      invert: true
      master: { values: [0] }
      sections: [{ channel: 1, radius: 15 }, { channel: 2, radius: 30 }, { channel: 3, radius: 45 }]
  top:
    type: plane
    source:
      probe: head
      z: 8
      master: { values: [0] }
      sections: [{ channel: 4, radius: 15 }, { channel: 5, radius: 30 }, { channel: 6, radius: 45 }]

# What the drawing asks. G50- is a Gaussian filter that keeps up to 50 undulations a revolution.
checks:
  - { name: Lower flatness, feature: A, spec: "flatness | 0.01 G50-" }
  - { name: Upper flatness, feature: top, spec: "flatness | 0.01 G50-" }
  - { name: Parallelism, feature: top, spec: "parallelism | 0.015 G50- | A" }
