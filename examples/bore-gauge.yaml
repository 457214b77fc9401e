# A plug gauge in a bush that stands still: two opposed probes at each of two depths. It sorts good bushes into classes, and
# corrects the boring bar. Try it without hardware:  formgauge station examples/bore-gauge.yaml --simulate
part: Bush

station:
  name: Lathe 2
  still: true
  probes:
    # Four readings in micrometres, and the bush's temperature in °C: 5.1;5.4;4.9;5.6;26.8
    plug: { serial: COM4, baud: 115200, format: pattern, pattern: "{1};{2};{3};{4};{5}", unit: um }
  offsets:
    - { tool: T3, check: Bore, per: diameter, positive: larger, deadBand: 0.002, skip: 2, maxTotal: 0.05 }

defaults:
  expansion: 11.5e-6
  temperature: { probe: plug, channel: 5 }
  masterTemperature: { probe: plug, channel: 5 }

features:
  # The setting ring is ⌀25.010, so each probe should read 0.005 mm above the radius.
  a:
    type: circle
    internal: true
    source: &plug
      probe: plug
      channel: 1
      radius: 12.5
      master: { values: [0.005] }
      simulate: { reading: 0.002, wear: 0.012, eccentricity: 0.0002, lobing: 0.0002 }
  b: { type: circle, internal: true, source: { <<: *plug, channel: 2, at: 180 } }
  c: { type: circle, internal: true, source: { <<: *plug, channel: 3, z: 20 } }
  d: { type: circle, internal: true, source: { <<: *plug, channel: 4, z: 20, at: 180 } }

checks:
  - name: Bore
    formula: "25 + (a + b + c + d) / 2"
    limits: 25 H7
    warn: 70 %
    classes: { red: [25, 25.007], white: [25.007, 25.014], blue: [25.014, 25.021] }
  - { name: Smaller end, formula: "25 + min(a + b, c + d)", limits: 25 H7 }
  - { name: Larger end, formula: "25 + max(a + b, c + d)", limits: 25 H7 }
  - { name: Taper, formula: "(a + b) - (c + d)", limits: [-0.005, 0.005] }
