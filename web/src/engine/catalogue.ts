// What the module knows of hills and files.

export interface Preset {
  key: string;
  settings: { core_size: number; cycles: number; processes: number; length: number };
}

export interface Catalogue {
  presets: Preset[];
  /** Of Redcode files, in lower case. */
  extensions: string[];
  most_warriors: number;
  most_archive_bytes: number;
}
