import { Column, CreateDateColumn, Entity, PrimaryColumn } from 'typeorm';

@Entity('dataset_versions')
export class DatasetVersionEntity {
  @PrimaryColumn('text')
  name!: string;

  /** Counted from 1. */
  @PrimaryColumn('integer')
  version!: number;

  @Column('text')
  hash!: string;

  @CreateDateColumn({ name: 'created_at', type: 'timestamptz' })
  createdAt!: Date;
}
