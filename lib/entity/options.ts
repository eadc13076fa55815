/** The options of `save` and `$save`. */
export interface SaveOptions {
  /** Send the changed fields as a PATCH, or the whole record as a PUT. */
  patch?: boolean;
}

/** The options of `delete` and `$delete`. */
export interface DeleteOptions {
  /** Leave the lists at once, and come back if the server refuses. */
  optimistic?: boolean;
  /** Stay in the lists, with `$deleted` set, until they are next loaded. */
  keepInLists?: boolean;
}

/** The options of `$reload`. */
export interface ReloadOptions {
  /** Drop the edits once the server has answered. */
  discard?: boolean;
}
