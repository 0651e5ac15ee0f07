import type { Route } from "../route.js";

export const governanceRoutes: Route[] = [];
