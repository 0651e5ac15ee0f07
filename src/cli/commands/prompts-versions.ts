import type { Command } from "commander";

export function defineVersionCommands(_prompts: Command): void {}
