// SPDX-License-Identifier: GPL-2.0-only
//
// The thread that uses the camera. After any failure it closes the camera, and tries to open it
// again for as long as the device is connected.

#include <chrono>
#include <cmath>

#include "device.hpp"

using namespace std::chrono_literals;

// How often an idle camera is asked for its temperature, and a lost one is looked for
static constexpr auto WATCH_PERIOD = 2s;

bool OptoCcd::openCamera()
{
	return camera_open(&cam, { connectedUri.c_str(), connectedDevice.c_str(),
				   connectedGains.c_str() });
}

void OptoCcd::showTemperature(double celsius)
{
	IPState state = std::isnan(celsius) ? IPS_ALERT : IPS_OK;

	if (!hasThermometer)
		return;
	if (state == temperature.getState() &&
	    (state == IPS_ALERT || celsius == temperature[0].getValue()))
		return;

	if (state == IPS_OK)
		temperature[0].setValue(celsius);
	temperature.setState(state);
	temperature.apply();
}

void OptoCcd::loseCamera()
{
	LOGF_ERROR("%s", cam.error);
	camera_close(&cam);
	showTemperature(NAN);
}

void OptoCcd::watch()
{
	if (!cam.handle) {
		if (!openCamera())
			return;
		LOG_INFO("The camera is back.");
	}

	if (camera_read_temperature(&cam))
		showTemperature(cam.celsius);
	else
		loseCamera();
}

bool OptoCcd::isWanted(const Exposure &exposure)
{
	Lock lock(mutex);

	return awaited == exposure.number;
}

void OptoCcd::endExposure(uint64_t number)
{
	Lock lock(mutex);

	if (awaited == number)
		awaited = 0;
}

// Return: whether the exposure is still wanted. It stays busy at 0 until its frame has arrived.
bool OptoCcd::countDown(const Exposure &exposure)
{
	Lock lock(mutex);

	if (!isWanted(exposure))
		return false;

	PrimaryCCD.setExposureLeft(opto_progress(cam.handle)->left_s);

	return true;
}

// Return: false if the camera has failed.
bool OptoCcd::handOver(const Exposure &exposure)
{
	const auto *image = opto_image(cam.handle);
	size_t size = sizeof(uint16_t) * image->width * image->height;
	std::unique_lock<std::mutex> buffer(ccdBufferLock, std::defer_lock);

	// The last image can still be on its way, and that needs libindi's thread to be free.
	while (!buffer.try_lock()) {
		if (!isWanted(exposure))
			return true;
		std::this_thread::sleep_for(20ms);
	}

	if (!camera_copy_image(&cam, PrimaryCCD.getFrameBuffer(), size))
		return false;

	PrimaryCCD.setFrameBufferSize(size, false);
	cards_describe(&imageCards, cam.handle, exposure.frame, exposure.type);
	imageNumber = exposure.number;
	buffer.unlock();
	showTemperature(image->stamp->temperature_c);

	Lock lock(mutex);

	if (!isWanted(exposure))
		return true;

	// A FITS image keeps the frame fixed until its header has been made.
	if (EncodeFormatSP[FORMAT_FITS].getState() != ISS_ON)
		endExposure(exposure.number);
	ExposureComplete(&PrimaryCCD);

	return true;
}

void OptoCcd::expose(const Exposure &exposure)
{
	int ret = -1;

	if (cam.handle || openCamera())
		ret = camera_expose(&cam, exposure.frame, exposure.seconds);
	while (!ret && countDown(exposure))
		ret = camera_wait(&cam);

	if (ret > 0 && handOver(exposure))
		return;
	if (!ret && camera_abort(&cam))
		return;

	loseCamera();

	Lock lock(mutex);

	if (isWanted(exposure))
		PrimaryCCD.setExposureFailed();
	endExposure(exposure.number);
}

void OptoCcd::work()
{
	Lock lock(mutex);

	for (;;) {
		std::optional<Exposure> exposure;

		wake.wait_for(lock, WATCH_PERIOD, [this] { return queued || quitting; });
		if (quitting)
			return;

		exposure.swap(queued);
		lock.unlock();

		if (exposure)
			expose(*exposure);
		else
			watch();

		lock.lock();
	}
}
