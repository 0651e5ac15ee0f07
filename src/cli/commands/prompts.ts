import type { Command } from "commander";
import { defineAttachCommands } from "./prompts/attach.js";
import { defineConfigCommands } from "./prompts/configs.js";
import { defineEditCommands } from "./prompts/edit.js";
import { defineOperateCommands } from "./prompts/operate.js";
import { defineReadCommands } from "./prompts/read.js";
import { defineTrialCommands } from "./prompts/trial.js";
import { defineVersionCommands } from "./prompts/versions.js";

export function define(command: Command): void {
  defineReadCommands(command);
  defineEditCommands(command);
  defineVersionCommands(command);
  defineTrialCommands(command);
  defineConfigCommands(command.command("configs").description("list and edit a task's named configs"));
  defineAttachCommands(command);
  defineOperateCommands(command);
}
