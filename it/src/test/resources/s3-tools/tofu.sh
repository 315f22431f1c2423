# The run's provisioner starts a second run, which must find the state locked.
cat >> main.tf <<'END'
resource "terraform_data" "rival" {
  provisioner "local-exec" {
    command = "! tofu plan -no-color > rival.log 2>&1"
  }
}
END
tofu apply -auto-approve
grep 'Error acquiring the state lock' rival.log
tofu plan -detailed-exitcode
