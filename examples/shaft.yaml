# A ground shaft on a run-out station: two bearing journals and a gear seat, under three probes. Lengths are in millimetres.
# Try it without hardware:  formgauge station examples/shaft.yaml --simulate
part: Drive shaft

station:
  name: Grinder 1
  keepTraceDays: 30
  probes:
    # Each line has the spindle's angle and three readings in micrometres, such as 127.5;1.84;-0.62;3.10
    head: { serial: COM3, baud: 115200, format: pattern, pattern: "{angle};{1};{2};{3}", unit: um }

# What is probed. A datum's name is its letter. z is the probe's place along the spindle, and radius the part's at reading 0.
features:
  A:
    type: circle
    source: { probe: head, channel: 1, z: 0, radius: 12.5 }
  B:
    type: circle
    source: { probe: head, channel: 2, z: 120, radius: 12.5, simulate: { lobes: 5 } }
  seat:
    type: circle
    size: [31.994, 32.006]
    # A size needs a mastered probe. This master is ⌀32.0008, so it should read 0.0004 mm above the radius.
    source: { probe: head, channel: 3, z: 70, radius: 16, master: { values: [0.0004] } }

# What the drawing asks. G50- is a Gaussian filter that keeps up to 50 undulations a revolution.
checks:
  - { name: Journal A roundness, feature: A, spec: "roundness | 0.004 G50-" }
  - { name: Journal B roundness, feature: B, spec: "roundness | 0.004 G50-" }
  - { name: Seat run-out, feature: seat, spec: "circular-runout | 0.012 G50- | A-B" }
  - { name: Seat diameter, feature: seat, size: true }
  - { name: Journal A chatter, feature: A, harmonics: { "15-50": 0.0004 } }
