# A brake disc between two opposed probes, warm from the lathe, with a thermometer on a third channel.
# Try it without hardware:  formgauge station examples/brake-disc.yaml --simulate
part: Brake disc

station:
  name: Disc line
  probes:
    # The spindle's angle, two readings in micrometres, and the disc's temperature in °C: 127.5;1.84;-0.62;27.4
    head: { serial: COM3, baud: 115200, format: pattern, pattern: "{angle};{1};{2};{3}", unit: um }

defaults:
  expansion: 10.5e-6 # grey cast iron
  temperature: { probe: head, channel: 3 }
  masterExpansion: 11.5e-6
  masterTemperature: { probe: head, channel: 3 }

features:
  # Readings are heights, so the lower probe's are inverted. The master is 22.001 mm thick.
  outer:
    type: plane
    source: { probe: head, channel: 1, radius: 130, z: 22, master: { values: [0.001] }, simulate: { wear: 0.012 } }
  inner:
    type: plane
    outward: [0, 0, -1]
    source: { probe: head, channel: 2, radius: 130, z: 0, invert: true, master: { values: [0] } }

checks:
  - { name: Thickness, formula: "22 + mean(outer - inner)", limits: 22 ±0.02, warn: 80 % }
  - { name: Thickness variation, formula: "range(outer - inner)", limits: [0, 0.015], warn: 0.012 }
  - { name: Lateral run-out, formula: "range((outer + inner) / 2)", limits: [0, 0.025] }
