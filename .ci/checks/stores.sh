bash test/stores/run.sh
