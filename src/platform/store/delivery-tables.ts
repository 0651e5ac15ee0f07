export interface DeliveryTables {
  /** `id` and `fingerprint` are keyed hashes of the caller's key and request. `answer` is encrypted. */
  idempotency_keys: { id: string; fingerprint: string; call_id: string; answer: string | null; expires_at: string };
  /** A row stays until its event is delivered. `webhook` is a hash of the URL, which may hold a token. */
  webhook_outbox: { id: string; webhook: string; body: string; created_at: string; offer_at: string };
}
