export type DeliveryTables = {};
