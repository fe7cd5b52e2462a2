// Released workspace memory is overwritten with NaN, so a read after release fails a test.
process.env.GOSSET_POISON_WORKSPACE = '1';
