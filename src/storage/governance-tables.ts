export type GovernanceTables = {};
