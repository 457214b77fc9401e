import mqtt, { type IClientOptions, type MqttClient } from "mqtt";
import { GaugeError } from "../../../common/errors.js";
import type { DeviceStatus } from "../status.js";

/** A client that keeps trying for as long as it lives, and can say how it stands. */
export function connectBroker(url: string, options: IClientOptions): { client: MqttClient; state(): DeviceStatus } {
  if (!/^(mqtts?|wss?):\/\/[^/]/.test(url) || !URL.canParse(url)) {
    throw new GaugeError("usage", "--mqtt is not a broker's URL.", "Write mqtt://HOST:1883, or mqtts:// for TLS.");
  }
  const client = mqtt.connect(url, {
    keepalive: 10,
    connectTimeout: 5000,
    reconnectPeriod: 500,
    reconnectOnConnackError: true,
    queueQoSZero: false,
    resubscribe: false,
    ...options,
  });
  let trouble = "not connected";
  client.on("error", (error) => (trouble = error.message || "not connected"));
  client.on("connect", () => (trouble = "connection lost"));
  return {
    client,
    state: () => ({ name: "Broker", ok: client.connected, detail: client.connected ? "connected" : trouble }),
  };
}
